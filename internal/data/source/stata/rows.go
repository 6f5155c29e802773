package stata

import (
	"cmp"
	"context"
	"encoding/binary"
	"slices"
	"strings"

	"povpipe/internal/data/frame"
	"povpipe/internal/data/source/decode"
)

// Read goes on to the end of the file, since long strings and value labels follow the rows.
func (t *stataTable) Read(ctx context.Context, columns []int) (*frame.Frame, error) {
	collectors, rows, err := t.Collect(ctx, columns, t.rows, t.StoredRecords(t.cursor, t.rows))
	if err != nil {
		return nil, err
	}
	t.tag("</data>")
	references := map[string]bool{}
	for i, column := range columns {
		if t.longStrings[column] {
			for _, reference := range collectors[i].Text.Levels {
				references[reference] = true
			}
		}
	}
	texts := t.readLongStrings(ctx, references)
	labels := t.readValueLabels()
	t.tag("</stata_dta>")
	if err := cmp.Or(ctx.Err(), t.cursor.Err); err != nil {
		return nil, err
	}
	f := &frame.Frame{Rows: rows}
	for i, column := range columns {
		decode := t.CodePage.Decode
		if t.longStrings[column] {
			decode = func(reference string) string { return t.CodePage.Decode(texts[reference]) }
		}
		f.Columns = append(f.Columns, t.Finish(column, collectors[i], labels[t.labelSets[column]], decode))
	}
	return f, nil
}

// readLongStrings gives the text of each reference that is used.
func (t *stataTable) readLongStrings(ctx context.Context, used map[string]bool) map[string]string {
	if !t.isTagged() {
		return nil
	}
	c := t.cursor
	delete(used, string(make([]byte, 8))) // the empty string is not stored
	// A reference shares 8 bytes between a variable and an observation. ReadStat keeps format 118's shares in 119.
	variableBytes := slices.Compact([]int{t.since(119, 3, t.since(118, 2, 4)), t.since(118, 2, 4)})
	texts := []map[string]string{{}, {}}
	c.Expect("<strls>")
	for ctx.Err() == nil && c.Accept("GSO") {
		variable := c.Unsigned(4)
		observation := c.Unsigned(t.since(118, 8, 4))
		c.Skip(1)
		unread := c.Unsigned(4)
		text := ""
		for layout, size := range variableBytes {
			if reference := t.reference(uint64(variable), uint64(observation), size); used[reference] {
				text += string(decode.BeforeNUL(c.Bytes(unread)))
				unread = 0
				texts[layout][reference] = text
			}
		}
		c.Skip(unread)
	}
	c.Expect("</strls>")
	for _, found := range texts {
		if len(found) == len(used) {
			return found
		}
	}
	c.Failf("the file is damaged: rows refer to long strings that it does not hold")
	return nil
}

func (t *stataTable) reference(variable, observation uint64, variableBytes int) string {
	if t.cursor.Order == binary.BigEndian {
		return string(binary.BigEndian.AppendUint64(nil, variable<<(64-8*variableBytes)|observation))
	}
	return string(binary.LittleEndian.AppendUint64(nil, observation<<(8*variableBytes)|variable))
}

// readValueLabels gives each set of labels by its name.
func (t *stataTable) readValueLabels() map[string]map[float64]string {
	c := t.cursor
	sets := map[string]map[float64]string{}
	t.tag("<value_labels>")
	for c.Accept("<lbl>") || !t.isTagged() && c.Err == nil && c.Left > 0 {
		c.Skip(4) // a length that follows from the next two
		name := string(decode.BeforeNUL(c.Bytes(int64(t.nameWidth()))))
		c.Skip(3)
		count := c.Unsigned(4)
		length := c.Unsigned(4)
		offsets := c.Bytes(4 * count)
		values := c.Bytes(4 * count)
		text := string(c.Bytes(length))
		labels := map[float64]string{}
		budget := 16 * (length + count) // values may share a label, but not without end
		for i := 0; c.Err == nil && i < len(offsets); i += 4 {
			start := int64(c.Order.Uint32(offsets[i:]))
			label, _, _ := strings.Cut(text[min(start, length):], "\x00")
			budget -= int64(len(label))
			if start >= length || budget < 0 {
				c.Failf("the file is damaged: the value labels %q do not fit their text", name)
			}
			labels[float64(int32(c.Order.Uint32(values[i:])))] = label
		}
		if name != "" {
			sets[name] = labels
		} else if !t.isTagged() && count == 0 && length == 0 {
			c.Failf("the file is damaged: there is more in it than the %d rows that it declares", t.rows)
		}
		t.tag("</lbl>")
	}
	t.tag("</value_labels>")
	return sets
}
