package parquet

import (
	"encoding/binary"
	"fmt"
	"slices"

	"povpipe/internal/data/source/decode"
)

// The library's decoders lack BYTE_STREAM_SPLIT, and on a damaged page they can loop for ever,
// allocate without bound or give too few values with no error. These check each length first.

// damaged says what is wrong with a page.
func damaged(fault string) error { return fmt.Errorf("%w (%s)", errPage, fault) }

var (
	errPageEnds = damaged("it ends before its values do")
	errBitWidth = damaged("its values are wider than their type")
)

// cutPrefixed splits off bytes that follow their length.
func cutPrefixed(data []byte) (prefixed, rest []byte, err error) {
	if len(data) < 4 {
		return nil, nil, errPageEnds
	}
	return cutBytes(data[4:], int64(binary.LittleEndian.Uint32(data)))
}

func cutBytes(data []byte, length int64) (first, rest []byte, err error) {
	if length < 0 || length > int64(len(data)) {
		return nil, nil, errPageEnds
	}
	return data[:length:length], data[length:], nil
}

func cutUvarint(data []byte) (value uint64, rest []byte, err error) {
	value, length := binary.Uvarint(data)
	if length <= 0 {
		return 0, nil, errPageEnds
	}
	return value, data[length:], nil
}

// unzigzag undoes the coding that keeps small negative numbers short.
func unzigzag(stored uint64) int64 { return int64(stored>>1) ^ -int64(stored&1) }

// holdsBits reports whether data has room for count values of width bits each.
func holdsBits(data []byte, count, width int) bool { return (count*width+7)/8 <= len(data) }

// unpackBits gives value number i of those packed in width bits each, lowest bit first.
func unpackBits(data []byte, i, width int) (value uint64) {
	first, shift := i*width/8, i*width%8
	if first+8 <= len(data) && width <= 56 {
		return binary.LittleEndian.Uint64(data[first:]) >> shift & (1<<width - 1)
	}
	for got := 0; got < width; first++ {
		value |= uint64(data[first]>>shift) << got
		got += 8 - shift
		shift = 0
	}
	return value & (1<<width - 1)
}

// decodeRuns reads count values stored as repeats and bit-packed runs, reusing the room of values.
func decodeRuns(values []uint32, data []byte, width, count int) (_ []uint32, err error) {
	if width > 32 {
		return nil, errBitWidth
	}
	for values = values[:0]; len(values) < count; {
		var header uint64
		header, data, err = cutUvarint(data)
		if err != nil {
			return nil, err
		}
		length := int(uint32(header >> 1))
		if isPacked := header&1 == 1; isPacked {
			wanted := min(8*length, count-len(values))
			if !holdsBits(data, wanted, width) {
				return nil, errPageEnds
			}
			for i := range wanted {
				values = append(values, uint32(unpackBits(data, i, width)))
			}
			data = data[min(length*width, len(data)):]
			continue
		}
		if !holdsBits(data, 1, width) {
			return nil, errPageEnds
		}
		repeated := uint32(unpackBits(data, 0, width))
		for range min(length, count-len(values)) {
			values = append(values, repeated)
		}
		data = data[(width+7)/8:]
	}
	return values, nil
}

// decodeDeltas reads count integers in the encoding DELTA_BINARY_PACKED.
func decodeDeltas(data []byte, count int) (values []int64, rest []byte, err error) {
	var header [4]uint64
	for i := range header {
		header[i], data, err = cutUvarint(data)
		if err != nil {
			return nil, nil, err
		}
	}
	blockSize := header[0]
	miniblocks := header[1]
	stated := header[2]
	if stated < uint64(count) || blockSize > decode.MaxRows || miniblocks == 0 || blockSize < miniblocks {
		return nil, nil, damaged("its blocks do not fit its values")
	}
	size := int(blockSize / miniblocks)
	last := unzigzag(header[3])
	for values = append(values, last); len(values) < count; {
		var smallest uint64
		smallest, data, err = cutUvarint(data)
		if err != nil {
			return nil, nil, err
		}
		var widths []byte
		widths, data, err = cutBytes(data, int64(miniblocks))
		if err != nil {
			return nil, nil, err
		}
		for ; len(widths) > 0 && len(values) < count; widths = widths[1:] {
			width := int(widths[0])
			wanted := min(size, count-len(values))
			if width > 64 {
				return nil, nil, errBitWidth
			}
			if !holdsBits(data, wanted, width) {
				return nil, nil, errPageEnds
			}
			for i := range wanted {
				last += unzigzag(smallest) + int64(unpackBits(data, i, width))
				values = append(values, last)
			}
			data = data[min(size*width/8, len(data)):]
		}
	}
	return values, data, nil
}

// nextValue gives the next value of a page at each call, in the bytes of the plain encoding.
type nextValue func() ([]byte, error)

func fixedValues(data []byte, width int) nextValue {
	return func() (value []byte, err error) {
		value, data, err = cutBytes(data, int64(width))
		return value, err
	}
}

func prefixedValues(data []byte) nextValue {
	return func() (value []byte, err error) {
		value, data, err = cutPrefixed(data)
		return value, err
	}
}

// splitValues reads BYTE_STREAM_SPLIT: all the first bytes, then all the second bytes, and so on.
func splitValues(data []byte, width, count int) (nextValue, error) {
	if width <= 0 || len(data) != width*count {
		return nil, damaged("its size does not fit its values")
	}
	value := make([]byte, width)
	i := 0
	return func() ([]byte, error) {
		for b := range value {
			value[b] = data[b*count+i]
		}
		i++
		return value, nil
	}, nil
}

// integerValues writes whole numbers in 8 bytes, of which a narrower type takes the first.
func integerValues(at func(i int) uint64) nextValue {
	value := make([]byte, 8)
	i := 0
	return func() ([]byte, error) {
		binary.LittleEndian.PutUint64(value, at(i))
		i++
		return value, nil
	}
}

func deltaLengthValues(data []byte, count int) (nextValue, error) {
	lengths, data, err := decodeDeltas(data, count)
	return func() (value []byte, err error) {
		value, data, err = cutBytes(data, int64(int32(lengths[0])))
		lengths = lengths[1:]
		return value, err
	}, err
}

// deltaPrefixValues reads DELTA_BYTE_ARRAY, in which each value keeps the start of the one before.
// Some writers, Arrow for Go among them, refer to the last value of the previous page, so the caller keeps it.
func deltaPrefixValues(data []byte, count int, last *[]byte) (nextValue, error) {
	budget := decode.ExpansionLimit(int64(len(data)))
	kept, data, err := decodeDeltas(data, count)
	if err != nil {
		return nil, err
	}
	suffix, err := deltaLengthValues(data, count)
	return func() ([]byte, error) {
		added, err := suffix()
		if err != nil {
			return nil, err
		}
		length := int(int32(kept[0]))
		kept = kept[1:]
		if length < 0 || length > len(*last) {
			return nil, damaged("a value keeps more than the one before it has")
		}
		*last = append(slices.Clip(*last)[:length], added...)
		// A repeat takes no more room.
		if len(added) > 0 {
			budget -= int64(len(*last))
		}
		if budget < 0 {
			return nil, damaged("its values expand past the limit")
		}
		return *last, nil
	}, err
}
