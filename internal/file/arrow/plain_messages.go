package arrow

import (
	"encoding/binary"
	"encoding/hex"
	"slices"
	"sync"

	flatbuffers "github.com/google/flatbuffers/go"

	"github.com/scjoin/scjoin/internal/file/column"
)

// The tables here are those of Arrow's Schema.fbs, Message.fbs and File.fbs, and their slots go by
// the numbers there. A FlatBuffer is built from its end, so a table's parts come before the table.

type offset = flatbuffers.UOffsetT

const (
	messageMark     = 0xFFFFFFFF
	metadataVersion = 4  // V5
	pairSize        = 16 // of a FieldNode or a Buffer
	blockSize       = 24
)

// The members of the union Type that plain files have.
const (
	plainInt  = 2
	plainUTF8 = 5
	plainList = 12
)

// The checksums in a batch's metadata, by their place there.
const (
	bodySum = iota
	metadataSum
)

var sumKeys = [...]string{bodySum: "crc32c", metadataSum: "metadata_crc32c"}

func formatSum(sum uint32) string { return hex.EncodeToString(binary.BigEndian.AppendUint32(nil, sum)) }

// sumDigits returns the bytes of a message that hold one of its checksums.
func sumDigits(message flatTable, which int) []byte {
	entries := message.tables(4)
	column.Need(which < len(entries), "a checksum is missing")
	return entries[which].vector(1, 1)
}

var builders = sync.Pool{New: func() any { return flatbuffers.NewBuilder(mostMetadata) }}

// appendMessage appends the metadata that build finishes, with its prefix and its padding.
func appendMessage(dst []byte, build func(*flatbuffers.Builder)) []byte {
	b := builders.Get().(*flatbuffers.Builder)
	defer builders.Put(b)
	b.Reset()
	build(b)
	metadata := b.FinishedBytes()
	size := padded(len(metadata))
	dst = le.AppendUint32(le.AppendUint32(dst, messageMark), uint32(size))
	return append(append(dst, metadata...), padding[:size-len(metadata)]...)
}

func finishMessage(b *flatbuffers.Builder, kind byte, header offset, bodySize int, metadata offset) {
	b.StartObject(5)
	b.PrependInt16Slot(0, metadataVersion, 0)
	b.PrependByteSlot(1, kind, 0)
	b.PrependUOffsetTSlot(2, header, 0)
	b.PrependInt64Slot(3, int64(bodySize), 0)
	b.PrependUOffsetTSlot(4, metadata, 0)
	b.Finish(b.EndObject())
}

func buildTables(b *flatbuffers.Builder, tables ...offset) offset {
	b.StartVector(numberSize, len(tables), numberSize)
	for _, table := range slices.Backward(tables) {
		b.PrependUOffsetT(table)
	}
	return b.EndVector(len(tables))
}

// buildStructs builds a vector of structs that each have so many numbers of 64 bits.
func buildStructs(b *flatbuffers.Builder, size int, numbers []int64) offset {
	count := len(numbers) * alignment / size
	b.StartVector(size, count, alignment)
	for _, n := range slices.Backward(numbers) {
		b.PrependInt64(n)
	}
	return b.EndVector(count)
}

func (l Layout) buildSchema(b *flatbuffers.Builder) offset {
	var fields []offset
	for _, f := range l {
		fields = append(fields, f.build(b))
	}
	all := buildTables(b, fields...)
	isBigEndian := binary.NativeEndian.Uint16([]byte{0, 1}) == 1
	b.StartObject(2)
	if isBigEndian {
		b.PrependInt16Slot(0, 1, 0)
	}
	b.PrependUOffsetTSlot(1, all, 0)
	return b.EndObject()
}

func (f Field) build(b *flatbuffers.Builder) offset {
	var items []offset
	if f.Kind == NumberLists {
		items = append(items, Field{"item", Numbers}.build(b))
	}
	name, children := b.CreateString(f.Name), buildTables(b, items...)
	b.StartObject(1)
	if f.Kind == Numbers {
		b.PrependInt32Slot(0, 8*numberSize, 0)
	}
	ofType := b.EndObject()

	b.StartObject(6)
	b.PrependUOffsetTSlot(0, name, 0)
	b.PrependBoolSlot(1, true, false) // nullable
	b.PrependByteSlot(2, [...]byte{Numbers: plainInt, NumberLists: plainList, Strings: plainUTF8}[f.Kind], 0)
	b.PrependUOffsetTSlot(3, ofType, 0)
	b.PrependUOffsetTSlot(5, children, 0)
	return b.EndObject()
}

// buildBatch leaves zeros for the checksum of the metadata.
func buildBatch(b *flatbuffers.Builder, rows int, nodes []node, buffers [][]byte, sumOfBody uint32) {
	var sums [len(sumKeys)]offset
	for i, sum := range [...]uint32{bodySum: sumOfBody, metadataSum: 0} {
		key, value := b.CreateString(sumKeys[i]), b.CreateString(formatSum(sum))
		b.StartObject(2)
		b.PrependUOffsetTSlot(0, key, 0)
		b.PrependUOffsetTSlot(1, value, 0)
		sums[i] = b.EndObject()
	}
	metadata := buildTables(b, sums[:]...)

	var numbers []int64
	for _, n := range nodes {
		numbers = append(numbers, int64(n.length), int64(n.nulls))
	}
	allNodes := buildStructs(b, pairSize, numbers)

	numbers = numbers[:0]
	bodySize := 0
	for _, buffer := range buffers {
		numbers = append(numbers, int64(bodySize), int64(len(buffer)))
		bodySize += padded(len(buffer))
	}
	allBuffers := buildStructs(b, pairSize, numbers)

	b.StartObject(3)
	b.PrependInt64Slot(0, int64(rows), 0)
	b.PrependUOffsetTSlot(1, allNodes, 0)
	b.PrependUOffsetTSlot(2, allBuffers, 0)
	finishMessage(b, batchMessage, b.EndObject(), bodySize, metadata)
}

func (l Layout) buildFooter(b *flatbuffers.Builder, batches []Header) {
	schema := l.buildSchema(b)
	var numbers []int64
	for _, h := range batches {
		numbers = append(numbers, h.Metadata.At, h.Metadata.Size, h.Body.Size) // the second has 32 bits, and padding
	}
	dictionaries, blocks := buildStructs(b, blockSize, nil), buildStructs(b, blockSize, numbers)
	b.StartObject(4)
	b.PrependInt16Slot(0, metadataVersion, 0)
	b.PrependUOffsetTSlot(1, schema, 0)
	b.PrependUOffsetTSlot(2, dictionaries, 0)
	b.PrependUOffsetTSlot(3, blocks, 0)
	b.Finish(b.EndObject())
}
