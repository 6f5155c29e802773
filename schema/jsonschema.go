package schema

import (
	"encoding/json"
	"reflect"
	"strings"

	"github.com/invopop/jsonschema"
)

// JSONSchema describes the spec language to editors.
func JSONSchema() ([]byte, error) {
	root := describe(reflect.TypeFor[Spec](), nil)
	root.Version = jsonschema.Version
	root.Title = "povpipe spec"
	return json.MarshalIndent(root, "", "  ")
}

func anyOf(options ...*jsonschema.Schema) *jsonschema.Schema {
	return &jsonschema.Schema{AnyOf: options}
}

func ofType(name string) *jsonschema.Schema { return &jsonschema.Schema{Type: name} }

func describe(t reflect.Type, choices []string) *jsonschema.Schema {
	switch reflect.Zero(t).Interface().(type) {
	case Text:
		if choices == nil {
			return anyOf(ofType("string"), ofType("number"), ofType("boolean"))
		}
		choice := ofType("string")
		for _, name := range choices {
			choice.Enum = append(choice.Enum, name)
		}
		return choice
	case Number:
		return ofType("number")
	case Count:
		return ofType("integer")
	case Flag:
		return ofType("boolean")
	case PerWave:
		return anyOf(describe(reflect.TypeFor[Text](), nil), describe(reflect.TypeFor[Map[Text]](), nil))
	case Pairs:
		return anyOf(describe(reflect.TypeFor[Text](), pairRules), ofType("array"))
	case anyMap:
		return &jsonschema.Schema{Type: "object", AdditionalProperties: describe(t.Elem().Field(1).Type, nil)}
	}
	if t.Kind() == reflect.Slice {
		item := describe(t.Elem(), choices)
		return anyOf(item, &jsonschema.Schema{Type: "array", Items: item})
	}
	return describeStruct(t)
}

func describeStruct(t reflect.Type) *jsonschema.Schema {
	object := &jsonschema.Schema{
		Type:                 "object",
		Properties:           jsonschema.NewProperties(),
		AdditionalProperties: jsonschema.FalseSchema,
	}
	described := object
	for _, key := range keysOf(t) {
		var choices []string
		if enum := key.Tag.Get("enum"); enum != "" {
			choices = strings.Split(enum, ",")
		}
		property := describe(key.Type, choices)
		property.Description = key.Tag.Get("doc")
		object.Properties.Set(key.name, property)
		if key.Tag.Get("required") != "" {
			object.Required = append(object.Required, key.name)
		}
		if key.Tag.Get("shorthand") != "" {
			described = anyOf(describe(reflect.TypeFor[Text](), nil), object)
		}
	}
	return described
}
