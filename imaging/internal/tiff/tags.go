package tiff

// The tags that are read or written by name.
const (
	tagSubfileType     = 254
	tagWidth           = 256
	tagHeight          = 257
	tagBitsPerSample   = 258
	tagCompression     = 259
	tagPhotometric     = 262
	tagFillOrder       = 266
	tagDescription     = 270
	tagStripOffsets    = 273
	tagOrientation     = 274
	tagSamplesPerPixel = 277
	tagRowsPerStrip    = 278
	tagStripByteCounts = 279
	tagXResolution     = 282
	tagYResolution     = 283
	tagPlanar          = 284
	tagResolutionUnit  = 296
	tagPredictor       = 317
	tagColourMap       = 320
	tagTileWidth       = 322
	tagTileHeight      = 323
	tagTileOffsets     = 324
	tagTileByteCounts  = 325
	tagSubIFDs         = 330
	tagExtraSamples    = 338
	tagSampleFormat    = 339
	tagJPEGTables      = 347
	tagXMP             = 700
	tagEXIF            = 34665
	tagICC             = 34675
	tagGPS             = 34853
	tagPixelWidth      = 40962
	tagPixelHeight     = 40963
	tagInterop         = 40965
	tagDNGVersion      = 50706
)

// descriptive lists the tags of a main directory that say who made a picture and how, and not how it is stored.
var descriptive = []uint16{
	269, tagDescription, 271, 272, tagOrientation, tagXResolution, tagYResolution, 285, tagResolutionUnit,
	305, 306, 315, 316, 18246, 18249, 33432, 33723, tagEXIF, tagGPS, 40091, 40092, 40093, 40094, 40095,
}

// The types of field.
const (
	typeByte           = 1
	typeASCII          = 2
	typeShort          = 3
	typeLong           = 4
	typeRational       = 5
	typeUndefined      = 7
	typeSignedRational = 10
	typeLong8          = 16
)

// typeSizes gives the bytes of one value of each type.
var typeSizes = map[uint16]uint64{1: 1, 2: 1, 3: 2, 4: 4, 5: 8, 6: 1, 7: 1, 8: 2, 9: 4, 10: 8, 11: 4, 12: 8, 13: 4, 16: 8, 17: 8, 18: 8}

// The photometric interpretations.
const (
	whiteIsZero = 0
	blackIsZero = 1
	rgb         = 2
	palette     = 3
	cmyk        = 5
	yCbCr       = 6
	colourArray = 32803
	linearRaw   = 34892
)
