package parquet

// The numbers of parquet.thrift: its enums, and the fields of its structs that are in use.

// Type.
const (
	typeBoolean = iota
	typeInt32
	typeInt64
	typeInt96
	typeFloat
	typeDouble
	typeBytes
	typeFixedBytes
)

// FieldRepetitionType.
const (
	required = iota
	optional
	repeated
)

// Encoding.
const (
	plain            = 0
	plainDictionary  = 2
	runLength        = 3
	bitPacked        = 4
	deltaPacked      = 5
	deltaLengthBytes = 6
	deltaBytes       = 7
	runDictionary    = 8
	byteStreamSplit  = 9
)

// CompressionCodec.
const (
	uncompressed = iota
	codecSnappy
	codecGzip
	codecLZO
	codecBrotli
	codecLegacyLZ4
	codecZstd
	codecRawLZ4
)

// PageType.
const (
	dataPage = iota
	indexPage
	dictionaryPage
	dataPageV2
)

// ConvertedType, which LogicalType has replaced.
const (
	convertedUTF8            = 0
	convertedMap             = 1
	convertedKeyValue        = 2
	convertedList            = 3
	convertedDecimal         = 5
	convertedDate            = 6
	convertedTimeMillis      = 7
	convertedTimeMicros      = 8
	convertedTimestampMillis = 9
	convertedTimestampMicros = 10
	convertedUint8           = 11
	convertedUint64          = 14
	convertedBSON            = 20
	convertedInterval        = 21
)

// The members of LogicalType, and the fields of those.
const (
	logicalString    = 1
	logicalMap       = 2
	logicalList      = 3
	logicalDecimal   = 5
	logicalDate      = 6
	logicalTime      = 7
	logicalTimestamp = 8
	logicalInteger   = 10
	logicalNull      = 11
	logicalUUID      = 14
	logicalHalfFloat = 15
	logicalVariant   = 16

	integerIsSigned  = 2
	decimalScale     = 1
	decimalPrecision = 2
	timeIsUTC        = 1
	timeUnit         = 2
)

// FileMetaData.
const (
	fileVersion = 1 + iota
	fileSchema
	fileRows
	fileGroups
	fileMetadata
	fileCreator
	fileColumnOrders
	fileEncryption
)

// KeyValue.
const (
	entryKey   = 1
	entryValue = 2
)

// SchemaElement.
const (
	elementType = 1 + iota
	elementLength
	elementRepetition
	elementName
	elementChildren
	elementConverted
	elementScale
	elementPrecision
	elementLogical = 10
)

// RowGroup, and ColumnChunk.
const (
	groupChunks = 1
	groupSize   = 2
	groupRows   = 3

	chunkFile     = 1
	chunkOffset   = 2
	chunkMetadata = 3
)

// ColumnMetaData, and Statistics.
const (
	columnType = 1 + iota
	columnEncodings
	columnPath
	columnCodec
	columnValues
	columnSize
	columnPackedSize
	_
	columnDataOffset
	_
	columnDictionaryOffset
	columnStatistics

	statisticsNulls = 3
	statisticsMax   = 5
	statisticsMin   = 6
)

// PageHeader.
const (
	pageType = 1 + iota
	pageSize
	pagePackedSize
	pageChecksum
	pageData
	_
	pageDictionary
	pageDataV2
)

// DataPageHeader and DictionaryPageHeader, and DataPageHeaderV2.
const (
	dataValues             = 1
	dataEncoding           = 2
	dataDefinitionEncoding = 3
	dataRepetitionEncoding = 4

	v2Encoding       = 4
	v2DefinitionSize = 5
	v2RepetitionSize = 6
	v2IsCompressed   = 7
)
