package arrow

import (
	"fmt"
	"time"

	"github.com/apache/arrow/go/v17/arrow"
	"github.com/apache/arrow/go/v17/arrow/array"
	"github.com/apache/arrow/go/v17/arrow/decimal128"

	"povpipe/internal/data/source/decode"
)

// arrowColumn reads the batches of one column. It keeps the dictionary that they usually share.
type arrowColumn struct {
	entries    arrow.ArrayData
	dictionary *decode.Dictionary
}

func (a *arrowColumn) read(field arrow.Field, values arrow.Array, into *decode.Collector) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("the file is damaged in the column %q (%.200v)", field.Name, cause)
		}
	}()
	if !a.collect(values, into) {
		return decode.ErrNotScalar(field.Name, field.Type.String())
	}
	return nil
}

// collect is false for a type that is neither number nor label.
func (a *arrowColumn) collect(values arrow.Array, into *decode.Collector) bool {
	if extension, ok := values.(array.ExtensionArray); ok {
		values = extension.Storage()
	}
	add := a.adder(values, into)
	if add == nil {
		return false
	}
	hasNulls := values.NullN() > 0
	for row := range values.Len() {
		if hasNulls && values.IsNull(row) {
			into.AddMissing()
		} else {
			add(row)
		}
	}
	return true
}

// lookUp adds the entry of a dictionary that index gives for a row.
func (a *arrowColumn) lookUp(entries arrow.Array, index func(row int) int, into *decode.Collector) func(row int) {
	if a.entries != entries.Data() {
		a.entries = entries.Data()
		a.dictionary = &decode.Dictionary{Values: &decode.Collector{}}
		if entries.Len() > decode.MaxRows || entries.DataType().ID() == arrow.NULL ||
			!new(arrowColumn).collect(entries, a.dictionary.Values) {
			return nil
		}
	}
	return func(row int) { into.AddEntry(a.dictionary, index(row)) }
}

func (a *arrowColumn) adder(values arrow.Array, c *decode.Collector) func(row int) {
	switch v := values.(type) {
	case *array.Null:
		return func(int) { c.AddMissing() }
	case *array.Dictionary:
		return a.lookUp(v.Dictionary(), v.GetValueIndex, c)
	case *array.RunEndEncoded:
		return a.lookUp(v.Values(), v.GetPhysicalIndex, c)
	case *array.Boolean:
		return func(row int) { c.AddBoolean(v.Value(row)) }
	case *array.Float64:
		return func(row int) { c.AddNumber(v.Value(row)) }
	case *array.Float32:
		return func(row int) { c.AddSingle(float64(v.Value(row))) }
	case *array.Float16:
		return func(row int) { c.AddSingle(decode.HalfFloat(v.Value(row))) }
	case *array.Int8:
		return numberAdder(c, v.Value)
	case *array.Int16:
		return numberAdder(c, v.Value)
	case *array.Int32:
		return numberAdder(c, v.Value)
	case *array.Uint8:
		return numberAdder(c, v.Value)
	case *array.Uint16:
		return numberAdder(c, v.Value)
	case *array.Uint32:
		return numberAdder(c, v.Value)
	case *array.MonthInterval:
		return numberAdder(c, v.Value)
	case *array.Int64:
		return func(row int) { c.AddInteger(v.Value(row)) }
	case *array.Duration:
		return func(row int) { c.AddInteger(int64(v.Value(row))) }
	case *array.Uint64:
		return func(row int) { c.AddUnsigned(v.Value(row)) }
	case *array.Decimal128:
		scale := v.DataType().(arrow.DecimalType).GetScale()
		return func(row int) {
			if digits := v.Value(row); digits == decimal128.FromI64(int64(digits.LowBits())) {
				c.AddDecimal(int64(digits.LowBits()), scale)
			} else {
				c.AddLongDecimal(digits.BigInt(), scale)
			}
		}
	case *array.Decimal256:
		return func(row int) { c.AddLongDecimal(v.Value(row).BigInt(), v.DataType().(arrow.DecimalType).GetScale()) }
	case *array.Date32:
		return func(row int) { c.AddInstant(time.Unix(int64(v.Value(row))*decode.SecondsInDay, 0)) }
	case *array.Date64:
		return func(row int) { c.AddInstant(time.UnixMilli(int64(v.Value(row)))) }
	case *array.Timestamp:
		return func(row int) { c.AddInstant(decode.InstantOf(int64(v.Value(row)), arrowTick(v))) }
	case *array.Time32:
		return func(row int) { c.AddString(decode.ClockText(decode.InstantOf(int64(v.Value(row)), arrowTick(v)))) }
	case *array.Time64:
		return func(row int) { c.AddString(decode.ClockText(decode.InstantOf(int64(v.Value(row)), arrowTick(v)))) }
	case interface{ Value(int) string }:
		return func(row int) { c.AddString(v.Value(row)) }
	case interface{ Value(int) []byte }:
		return func(row int) { c.AddBytes(v.Value(row)) }
	}
	return nil
}

func numberAdder[T ~int8 | ~int16 | ~int32 | ~uint8 | ~uint16 | ~uint32](
	c *decode.Collector,
	value func(int) T,
) func(row int) {
	return func(row int) { c.AddNumber(float64(value(row))) }
}

func arrowTick(values arrow.Array) time.Duration {
	return values.DataType().(arrow.TemporalWithUnit).TimeUnit().Multiplier()
}
