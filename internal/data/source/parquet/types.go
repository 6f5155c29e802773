package parquet

import (
	"encoding/binary"
	"fmt"
	"math"
	"math/big"
	"time"

	"github.com/apache/arrow/go/v17/arrow/float16"
	"github.com/apache/arrow/go/v17/parquet"
	"github.com/apache/arrow/go/v17/parquet/schema"

	"povpipe/internal/data/source/decode"
)

// parquetAdder gives a column's plain bytes their meaning. It is nil for a type that is neither number nor label.
func parquetAdder(column *schema.Column) func(*decode.Collector, []byte) {
	stored := binary.LittleEndian
	switch column.PhysicalType() {
	case parquet.Types.Boolean:
		return func(c *decode.Collector, v []byte) { c.AddBoolean(v[0] != 0) }
	case parquet.Types.Float:
		return func(c *decode.Collector, v []byte) { c.AddSingle(float64(math.Float32frombits(stored.Uint32(v)))) }
	case parquet.Types.Double:
		return func(c *decode.Collector, v []byte) { c.AddNumber(math.Float64frombits(stored.Uint64(v))) }
	case parquet.Types.Int32:
		return parquetIntegerAdder(column, func(v []byte) int64 {
			return int64(int32(stored.Uint32(v)))
		}, math.MaxUint32)
	case parquet.Types.Int64:
		return parquetIntegerAdder(column, func(v []byte) int64 { return int64(stored.Uint64(v)) }, math.MaxUint64)
	case parquet.Types.Int96:
		const julianDayOf1970 = 2_440_588
		return func(c *decode.Collector, v []byte) {
			c.AddInstant(
				time.Unix((int64(stored.Uint32(v[8:]))-julianDayOf1970)*decode.SecondsInDay, int64(stored.Uint64(v))),
			)
		}
	}
	switch logical := column.LogicalType().(type) {
	case *schema.DecimalLogicalType:
		return func(c *decode.Collector, v []byte) { addTwosComplement(c, v, logical.Scale()) }
	case schema.Float16LogicalType:
		return func(c *decode.Collector, v []byte) { c.AddSingle(decode.HalfFloat(float16.FromLEBytes(v))) }
	case schema.UUIDLogicalType:
		return func(c *decode.Collector, v []byte) {
			c.AddString(fmt.Sprintf("%x-%x-%x-%x-%x", v[:4], v[4:6], v[6:8], v[8:10], v[10:]))
		}
	case schema.IntervalLogicalType, schema.BSONLogicalType:
		return nil
	}
	return (*decode.Collector).AddBytes
}

func parquetIntegerAdder(
	column *schema.Column,
	integer func([]byte) int64,
	mask uint64,
) func(*decode.Collector, []byte) {
	ticks := map[schema.TimeUnitType]time.Duration{
		schema.TimeUnitMillis: time.Millisecond,
		schema.TimeUnitMicros: time.Microsecond,
		schema.TimeUnitNanos:  time.Nanosecond,
	}
	switch logical := column.LogicalType().(type) {
	case *schema.DecimalLogicalType:
		return func(c *decode.Collector, v []byte) { c.AddDecimal(integer(v), logical.Scale()) }
	case schema.DateLogicalType:
		return func(c *decode.Collector, v []byte) { c.AddInstant(time.Unix(integer(v)*decode.SecondsInDay, 0)) }
	case *schema.TimestampLogicalType:
		tick := ticks[logical.TimeUnit()]
		return func(c *decode.Collector, v []byte) { c.AddInstant(decode.InstantOf(integer(v), tick)) }
	case *schema.TimeLogicalType:
		tick := ticks[logical.TimeUnit()]
		return func(c *decode.Collector, v []byte) { c.AddString(decode.ClockText(decode.InstantOf(integer(v), tick))) }
	case *schema.IntLogicalType:
		if !logical.IsSigned() {
			return func(c *decode.Collector, v []byte) { c.AddUnsigned(uint64(integer(v)) & mask) }
		}
	}
	return func(c *decode.Collector, v []byte) { c.AddInteger(integer(v)) }
}

// addTwosComplement adds a decimal whose digits are a big-endian integer.
func addTwosComplement(c *decode.Collector, stored []byte, scale int32) {
	small := int64(int8(stored[0]))
	for _, b := range stored[1:] {
		if small<<8>>8 != small {
			digits := new(big.Int).SetBytes(stored)
			if small < 0 {
				digits.Sub(digits, new(big.Int).Lsh(big.NewInt(1), uint(8*len(stored))))
			}
			c.AddLongDecimal(digits, scale)
			return
		}
		small = small<<8 | int64(b)
	}
	c.AddDecimal(small, scale)
}
