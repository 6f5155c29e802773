package arrow

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"errors"
	"io"

	"github.com/apache/arrow/go/v17/arrow/ipc"
	"github.com/apache/arrow/go/v17/arrow/memory"
	flatbuffers "github.com/google/flatbuffers/go"

	"povpipe/internal/data/source/decode"
)

// The library allocates by the counts in Arrow's metadata, and running out of
// memory cannot be recovered from. So the counts are held against the bytes first.

var errMetadata = errors.New("the file is damaged: its metadata counts more than it holds")

// flatTable is a table of the metadata, whose fields go by their numbers in
// Arrow's Schema.fbs, Message.fbs and File.fbs.
type flatTable struct{ flatbuffers.Table }

func flatRoot(stored []byte) flatTable {
	return flatTable{flatbuffers.Table{Bytes: stored, Pos: flatbuffers.GetUOffsetT(stored)}}
}

func flatSlot(field int) flatbuffers.VOffsetT { return flatbuffers.VOffsetT(4 + 2*field) }

func (t flatTable) at(offset flatbuffers.UOffsetT) flatTable {
	return flatTable{flatbuffers.Table{Bytes: t.Bytes, Pos: t.Indirect(offset)}}
}

func (t flatTable) child(field int) (child flatTable, present bool) {
	if offset := t.Offset(flatSlot(field)); offset != 0 {
		return t.at(t.Pos + flatbuffers.UOffsetT(offset)), true
	}
	return child, false
}

// vector gives the place of each element, and fails if they do not all lie in the metadata.
func (t flatTable) vector(field, size int) (places []flatbuffers.UOffsetT, err error) {
	offset := flatbuffers.UOffsetT(t.Offset(flatSlot(field)))
	if offset == 0 {
		return nil, nil
	}
	if int(t.Vector(offset))+t.VectorLen(offset)*size > len(t.Bytes) {
		return nil, errMetadata
	}
	for i := range t.VectorLen(offset) {
		places = append(places, t.Vector(offset)+flatbuffers.UOffsetT(i*size))
	}
	return places, nil
}

func checkArrowSchema(schema flatTable) error {
	const deepest = 64
	budget := len(schema.Bytes)
	var check func(parent flatTable, childrenField, metadataField, depth int) error
	check = func(parent flatTable, childrenField, metadataField, depth int) error {
		metadata, err := parent.vector(metadataField, 4)
		budget -= 1 + len(metadata)
		if err != nil || budget < 0 || depth > deepest {
			return errMetadata
		}
		children, err := parent.vector(childrenField, 4)
		for i := 0; i < len(children) && err == nil; i++ {
			err = check(parent.at(children[i]), 5, 6, depth+1)
		}
		return err
	}
	return check(schema, 1, 2, 0)
}

// checkArrowMessage gives the rows of a batch, and the size of the body that follows.
func checkArrowMessage(stored []byte, fileSize int64) (rows, bodySize int64, err error) {
	message := flatRoot(stored)
	header, _ := message.child(2)
	switch ipc.MessageType(message.GetUint8Slot(flatSlot(1), 0)) {
	case ipc.MessageSchema:
		err = checkArrowSchema(header)
	case ipc.MessageDictionaryBatch:
		batch, _ := header.child(1)
		_, err = checkArrowBatch(batch, fileSize)
	case ipc.MessageRecordBatch:
		rows, err = checkArrowBatch(header, fileSize)
	}
	return rows, message.GetInt64Slot(flatSlot(3), 0), err
}

func checkArrowBatch(batch flatTable, fileSize int64) (rows int64, err error) {
	buffers, err := batch.vector(2, 16)
	if err != nil {
		return 0, err
	}
	bufferCounts, err := batch.vector(4, 8)
	if err != nil {
		return 0, err
	}
	for _, place := range bufferCounts {
		if batch.GetUint64(place) > uint64(len(buffers)) {
			return 0, errMetadata
		}
	}
	rows = batch.GetInt64Slot(flatSlot(0), 0)
	return rows, decode.CheckRowCount(rows, fileSize)
}

// checkArrowFile checks the footer and each message that it lists, and adds up their rows.
func checkArrowFile(file decode.Input) (rows int64, err error) {
	const tailSize = 4 + int64(len(FileMagic))
	tail := decode.NewCursor(file, max(0, file.Size()-tailSize), binary.LittleEndian)
	size := tail.Unsigned(4)
	if !tail.Accept(FileMagic) || size > file.Size()-tailSize {
		return 0, errors.New("the file was cut short or is damaged: it does not end with an Arrow footer")
	}
	footer := flatRoot(decode.NewCursor(file, file.Size()-tailSize-size, nil).Bytes(size))
	if schema, present := footer.child(1); present {
		if err := checkArrowSchema(schema); err != nil {
			return 0, err
		}
	}
	dictionaries, errDictionaries := footer.vector(2, 24)
	batches, errBatches := footer.vector(3, 24)
	if err := cmp.Or(errDictionaries, errBatches); err != nil {
		return 0, err
	}
	for _, block := range append(dictionaries, batches...) {
		offset := footer.GetInt64(block)
		size := int64(footer.GetInt32(block + 8))
		bodySize := footer.GetInt64(block + 16)
		if offset < 0 || size < 8 || bodySize < 0 || bodySize > file.Size() || offset > file.Size()-size-bodySize {
			return 0, errMetadata
		}
		stored := make([]byte, size)
		if _, err := file.ReadAt(stored, offset); err != nil {
			return 0, err
		}
		batchRows, _, err := checkArrowMessage(bytes.TrimPrefix(stored, []byte(Continuation))[4:], file.Size())
		if err != nil {
			return 0, err
		}
		rows += batchRows
	}
	return rows, decode.CheckRowCount(rows, file.Size())
}

// arrowMessages reads a stream. Unlike the library's reader, it never takes a cut inside a message for the end.
type arrowMessages struct {
	*decode.Cursor
	fileSize int64
}

const Continuation = "\xff\xff\xff\xff"

func newArrowMessages(file decode.Input) arrowMessages {
	return arrowMessages{decode.NewCursor(file, 0, binary.LittleEndian), file.Size()}
}

func (m arrowMessages) Message() (*ipc.Message, error) {
	if m.Left == 0 {
		return nil, errors.New("the file was cut short: the stream has no end marker")
	}
	m.Accept(Continuation)
	stored := m.Bytes(m.Unsigned(4))
	if m.Err != nil {
		return nil, m.Err
	} else if len(stored) == 0 {
		return nil, io.EOF
	}
	_, bodySize, err := checkArrowMessage(stored, m.fileSize)
	if err != nil {
		return nil, err
	}
	body := m.Bytes(bodySize)
	if m.Err != nil {
		return nil, m.Err
	}
	return ipc.NewMessage(memory.NewBufferBytes(stored), memory.NewBufferBytes(body)), nil
}

func (arrowMessages) Retain()  {}
func (arrowMessages) Release() {}
