package decode

import (
	"bufio"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
)

var ErrCutShort = errors.New("the file ends too early: it was cut short, or misstates a length")

// Cursor reads a binary file from front to back. No length that the file states is believed beyond
// the bytes that are left. After the first error it gives zeros, so a parser checks err once per loop.
type Cursor struct {
	Reader *bufio.Reader
	Order  binary.ByteOrder
	Left   int64
	Err    error
}

func NewCursor(file Input, offset int64, order binary.ByteOrder) *Cursor {
	left := file.Size() - offset
	return &Cursor{Reader: bufio.NewReaderSize(io.NewSectionReader(file, offset, left), 1<<16), Order: order, Left: left}
}

func (c *Cursor) Failf(format string, args ...any) {
	if c.Err == nil {
		c.Err = fmt.Errorf(format, args...)
	}
}

// Has reports whether n more bytes can be read, and fails if not.
func (c *Cursor) Has(n int64) bool {
	if c.Err == nil && (n < 0 || n > c.Left) {
		c.Err = ErrCutShort
	}
	return c.Err == nil
}

func (c *Cursor) Fill(p []byte) {
	if c.Has(int64(len(p))) {
		_, err := io.ReadFull(c.Reader, p)
		c.Left -= int64(len(p))
		c.Err = CutShort(err)
	}
	if c.Err != nil {
		clear(p)
	}
}

// CutShort words an unexpected end of the file.
func CutShort(err error) error {
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		return ErrCutShort
	}
	return err
}

// Bytes gives nil after an error.
func (c *Cursor) Bytes(n int64) []byte {
	if !c.Has(n) {
		return nil
	}
	p := make([]byte, n)
	c.Fill(p)
	return p
}

func (c *Cursor) Skip(n int64) {
	if c.Has(n) {
		_, err := c.Reader.Discard(int(n))
		c.Left -= n
		c.Err = CutShort(err)
	}
}

// Unsigned reads a number of 1, 2, 4 or 8 bytes. One too large for an int64 comes out negative.
func (c *Cursor) Unsigned(size int) int64 {
	var p [8]byte
	if c.Order == binary.BigEndian {
		c.Fill(p[8-size:])
	} else {
		c.Fill(p[:size])
	}
	return int64(c.Order.Uint64(p[:]))
}

func (c *Cursor) Int32() int64 { return int64(int32(c.Unsigned(4))) }

func (c *Cursor) Float64() float64 { return math.Float64frombits(uint64(c.Unsigned(8))) }

// IsAt reports whether the text comes next, without reading it.
func (c *Cursor) IsAt(text string) bool {
	next, _ := c.Reader.Peek(len(text))
	return c.Err == nil && string(next) == text
}

// Accept reads the text if it comes next.
func (c *Cursor) Accept(text string) bool {
	found := c.IsAt(text)
	if found {
		c.Skip(int64(len(text)))
	}
	return found
}

func (c *Cursor) Expect(text string) {
	if c.Has(int64(len(text))) && !c.Accept(text) {
		c.Failf("the file is damaged: %s is not where it should be", text)
	}
}
