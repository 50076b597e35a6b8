package raster

import (
	"bytes"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"image"
	"image/png"
	"io/fs"
	"math"
	"runtime"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/pds3"
)

// labelOf puts statements, which semicolons divide, around and into an object in the file D.
func labelOf(outer, object, inner string) string {
	if !strings.Contains(outer, "^"+object) {
		outer += `;^` + object + `="D"`
	}
	text := fmt.Sprintf("PDS_VERSION_ID=PDS3;%s;OBJECT=%s;%s;END_OBJECT;END;", outer, object, inner)
	return strings.ReplaceAll(text, ";", "\r\n")
}

func openIn(fsys fs.FS) (*Raster, error) {
	files := Files{FS: fsys, Labels: pds3.NewLoader(fsys)}
	label, err := files.Labels.Label("X.LBL")
	if err != nil {
		return nil, err
	}
	return Open(context.Background(), files, label, 0)
}

func product(label, data string) fstest.MapFS {
	return fstest.MapFS{"X.LBL": {Data: []byte(label)}, "D": {Data: []byte(data)}}
}

// decoded returns the values by band and line, or the code of the finding.
func decoded(label, data string) string {
	r, err := openIn(product(label, data))
	if errors.Is(err, ErrNone) {
		return "none"
	}
	if err != nil {
		return diag.From(err, err.Error(), "").Code
	}
	defer r.Close()
	bands := make([][]string, r.Bands)
	err = r.Scan(Spread(r.Bands, r.Bands), Spread(r.Lines, r.Lines), func(band, _ int, values []float64) {
		bands[band] = append(bands[band], strings.Trim(fmt.Sprint(values), "[]"))
	})
	if err != nil {
		return diag.From(err, err.Error(), "").Code
	}
	var texts []string
	for _, lines := range bands {
		texts = append(texts, strings.Join(lines, ", "))
	}
	return strings.Join(texts, " | ")
}

func line(kind string, bits, samples int, more string) string {
	return labelOf("", "IMAGE", fmt.Sprintf("LINES=1;LINE_SAMPLES=%d;SAMPLE_TYPE=%s;SAMPLE_BITS=%d;%s", samples,
		kind, bits, more))
}

const (
	bytes2x2 = "LINES=2;LINE_SAMPLES=2;SAMPLE_TYPE=UNSIGNED_INTEGER;SAMPLE_BITS=8;"
	twoBands = "1 2, 3 4 | 5 6, 7 8"
	byteCore = "CORE_ITEMS=(2,2,2);CORE_ITEM_BYTES=1;CORE_ITEM_TYPE=UNSIGNED_INTEGER;SUFFIX_BYTES=2;"
)

func cards(texts ...string) string {
	var block strings.Builder
	for _, text := range texts {
		fmt.Fprintf(&block, "%-80s", text)
	}
	return fmt.Sprintf("%-2880s", block.String())
}

func counted(records ...string) (data string) {
	for _, record := range records {
		data += string(binary.LittleEndian.AppendUint16(nil, uint16(len(record)))) + record + "\x00"[:len(record)%2]
	}
	return data
}

// huffmanFile has the differences -1, 0 and 1 once, four times and twice, so that
// their codes are 00, 1 and 01.
func huffmanFile(lines ...string) string {
	histogram := make([]byte, 4*differences)
	histogram[4*254], histogram[4*255], histogram[4*256] = 1, 4, 2
	return counted(append([]string{string(histogram[:1000]), string(histogram[1000:])}, lines...)...)
}

var huffmanLabel = labelOf(`RECORD_TYPE=VARIABLE_LENGTH;^ENCODING_HISTOGRAM=("D",1);^IMAGE=("D",3)`, "IMAGE",
	"ENCODING_TYPE=HUFFMAN_FIRST_DIFFERENCE;LINES=1;LINE_SAMPLES=7;SAMPLE_TYPE=UNSIGNED_INTEGER;SAMPLE_BITS=8")

func pngOf(shown image.Image) string {
	var data bytes.Buffer
	png.Encode(&data, shown)
	return data.String()
}

// The bytes are written out by hand from the definitions of the formats.
var fixtures = []struct{ name, label, data, want string }{
	{"signed bytes", line("MSB_INTEGER", 8, 4, ""), "\xfe\xff\x00\x01", "-2 -1 0 1"},
	{"signed bytes by their minimum", line("INTEGER", 8, 2, "MINIMUM=-128"), "\x7f\x80", "127 -128"},
	{"signed bytes in stripes", labelOf("", "IMAGE", "LINES=2;LINE_SAMPLES=1;SAMPLE_TYPE=INTEGER;SAMPLE_BITS=8"),
		"\x9c\x64", "-100, 100"},
	{"bytes that are only called signed", line("LSB_INTEGER", 8, 3, ""), "\x7f\x80\x81", "127 128 129"},
	{"MSB 16", line("MSB_INTEGER", 16, 2, ""), "\x01\x02\xff\xfe", "258 -2"},
	{"LSB 16", line("VAX_INTEGER", 16, 2, ""), "\x02\x01\xfe\xff", "258 -2"},
	{"MSB unsigned 16", line("SUN_UNSIGNED_INTEGER", 16, 1, ""), "\xff\xfe", "65534"},
	{"LSB unsigned 16", line(`"PC UNSIGNED INTEGER"`, 16, 1, ""), "\xfe\xff", "65534"},
	{"IBM 16", line("IBM_INTEGER", 16, 1, ""), "\xff\xfe", "-2"},
	{"IBM unsigned 16", line("IBM_UNSIGNED_INTEGER", 16, 1, ""), "\xff\xfe", "65534"},
	{"IBM real", line("IBM_REAL", 32, 1, ""), "\x41\x10\x00\x00", "picture-layout"},
	{"constants of unsigned FITS", line("MSB_UNSIGNED_INTEGER", 16, 3, "VALID_MINIMUM=1;MISSING_CONSTANT=65535"),
		cards("SIMPLE  = T", "BZERO   = 3.2768D4 / offset", "END") + "\x80\x01\x00\x00\x7f\xff", "-32767 0 NaN"},
	{"constants of FITS with no offset", line("MSB_UNSIGNED_INTEGER", 16, 2, "MISSING_CONSTANT=7"),
		cards("SIMPLE  = T", "END") + "\x00\x07\x00\x08", "NaN 8"},
	{"24 bits", line("MSB_INTEGER", 24, 1, ""), "\xff\xff\xfd", "-3"},
	{"LSB 32", line("LSB_INTEGER", 32, 1, ""), "\xfd\xff\xff\xff", "-3"},
	{"MSB unsigned 32", line("MSB_UNSIGNED_INTEGER", 32, 1, ""), "\x80\x00\x00\x00", "2.147483648e+09"},
	{"MSB 64", line("MSB_INTEGER", 64, 1, ""), "\xff\xff\xff\xff\xff\xff\xff\xfb", "-5"},
	{"LSB unsigned 64", line("LSB_UNSIGNED_INTEGER", 64, 1, ""), "\x00\x01\x00\x00\x00\x00\x00\x00", "256"},
	{"IEEE 32", line("IEEE_REAL", 32, 1, ""), "\xc0\x20\x00\x00", "-2.5"},
	{"PC 32", line("PC_REAL", 32, 1, ""), "\x00\x00\x20\xc0", "-2.5"},
	{"IEEE 64", line("REAL", 64, 1, ""), "\xc0\x04\x00\x00\x00\x00\x00\x00", "-2.5"},
	{"PC 64", line("PC_REAL", 64, 1, ""), "\x00\x00\x00\x00\x00\x00\x04\xc0", "-2.5"},
	{"VAX F", line("VAX_REAL", 32, 5, ""),
		"\x80\x40\x00\x00\x20\xc1\x00\x00\x00\x00\x12\x34\x00\x80\x00\x00\x80\x48\x80\x00", "1 -2.5 0 NaN 65537"},
	{"VAX D", line("VAX_REAL", 64, 1, ""), "\x80\x4c\x00\x00\x00\x80\x00\x00", "1.6777217e+07"},
	{"VAX G", line("VAXG_REAL", 64, 2, ""), "\x10\x40\x00\x00\x00\x00\x00\x00\x24\xc0\x00\x00\x00\x00\x00\x00",
		"1 -2.5"},
	{"12 bits in 16", labelOf("RECORD_BYTES=2", "IMAGE",
		"LINES=1;LINE_SAMPLES=1;SAMPLE_TYPE=MSB_INTEGER;SAMPLE_BITS=12"),
		"\x0f\xff", "4095"},

	{"mask", line("MSB_INTEGER", 16, 3, "SAMPLE_BIT_MASK=2#0000111111111111#"), "\xf0\x01\x10\x02\x00\x03", "1 2 3"},
	{"mask with no radix", line("MSB_INTEGER", 16, 1, "SAMPLE_BIT_MASK=0000111111111111"), "\x70\x01", "1"},
	{"mask of low bits", line("UNSIGNED_INTEGER", 8, 2, "SAMPLE_BIT_MASK=2#11111110#"), "\x03\xff", "2 254"},
	{"stale mask", line("MSB_INTEGER", 16, 2, "SAMPLE_BIT_MASK=4095"), "\x0f\xff\x10\x00", "4095 4096"},
	{"missing outside the mask", line("MSB_UNSIGNED_INTEGER", 16, 2, "SAMPLE_BIT_MASK=4095;MISSING_CONSTANT=16#FFFF#"),
		"\xff\xff\x0f\xff", "NaN 4095"},
	{"missing and invalid", line("UNSIGNED_INTEGER", 8, 3, "MISSING=0;INVALID_CONSTANT=7.0"), "\x00\x07\x08",
		"NaN NaN 8"},
	{"pattern of a real", line("PC_REAL", 32, 2, "MISSING_CONSTANT=16#C0200000#"), "\x00\x00\x20\xc0\x00\x00\x80\x3f",
		"NaN 1"},
	{"large real in six digits", line("IEEE_REAL", 32, 2, "MISSING_CONSTANT=-1.67772E+07"),
		"\xcb\x80\x00\x00\xcb\x00\x00\x00", "NaN -8.388608e+06"},
	{"signed constant, unsigned samples", line("MSB_UNSIGNED_INTEGER", 16, 2, "MISSING_CONSTANT=-1"),
		"\xff\xff\xff\xfe", "NaN 65534"},
	{"unsigned constant, signed samples", line("MSB_INTEGER", 16, 2, "MISSING_CONSTANT=65534"),
		"\xff\xff\xff\xfe", "-1 NaN"},
	{"signed constant, unsigned bytes", line("UNSIGNED_INTEGER", 8, 1, "MISSING_CONSTANT=-1"), "\xff", "255"},
	{"rounded real", line("IEEE_REAL", 32, 1, "MISSING_CONSTANT=-999.999"), "\xc4\x79\xff\xf0", "NaN"},
	{"specials of ISIS", line("IEEE_REAL", 32, 2, ""), "\xff\x7f\xff\xfb\x7f\x80\x00\x00", "NaN NaN"},
	{"saturation and range", line("UNSIGNED_INTEGER", 8, 4,
		"CORE_HIGH_INSTR_SATURATION=255;VALID_MINIMUM=2;VALID_MAXIMUM=9"),
		"\xff\x01\x02\x0a", "+Inf NaN 2 NaN"},

	{"prefix and suffix", labelOf("", "IMAGE", bytes2x2+"LINE_PREFIX_BYTES=1;LINE_SUFFIX_BYTES=2"),
		"p\x01\x02ssp\x03\x04ss", "1 2, 3 4"},
	{"band sequential", labelOf("", "IMAGE",
		bytes2x2+`BANDS=2;BAND_STORAGE_TYPE="BAND SEQUENTIAL";LINE_PREFIX_BYTES=1`),
		"p\x01\x02p\x03\x04p\x05\x06p\x07\x08", twoBands},
	{"line interleaved", labelOf("", "IMAGE",
		bytes2x2+"BANDS=2;BAND_STORAGE_TYPE=LINE_INTERLEAVED;LINE_PREFIX_BYTES=1"),
		"p\x01\x02\x05\x06p\x03\x04\x07\x08", twoBands},
	{"line interleaved in records",
		labelOf("RECORD_BYTES=3", "IMAGE", bytes2x2+"BANDS=2;BAND_STORAGE_TYPE=LINE_INTERLEAVED;LINE_PREFIX_BYTES=1"),
		"p\x01\x02p\x05\x06p\x03\x04p\x07\x08", twoBands},
	{"sample interleaved", labelOf("", "IMAGE",
		bytes2x2+"BANDS=2;BAND_STORAGE_TYPE=SAMPLE_INTERLEAVED;LINE_SUFFIX_BYTES=1"),
		"\x01\x05\x02\x06s\x03\x07\x04\x08s", twoBands},
	{"cube by bands", labelOf("", "QUBE", byteCore+"AXIS_NAME=(SAMPLE,LINE,BAND);SUFFIX_ITEMS=(1,1,1)"),
		"\x01\x02ss\x03\x04ssllllcc\x05\x06ss\x07\x08ss", twoBands},
	{"cube by samples", labelOf("", "QUBE", byteCore+"AXIS_NAME=(BAND,SAMPLE,LINE);SUFFIX_ITEMS=(0,1,0)"),
		"\x01\x05\x02\x06ssss\x03\x07\x04\x08ssss", twoBands},
	{"cube with no corners",
		labelOf("RECORD_BYTES=1;FILE_RECORDS=32", "QUBE", byteCore+"AXIS_NAME=(SAMPLE,BAND,LINE);SUFFIX_ITEMS=(1,2,0)"),
		"\x01\x02ss\x05\x06ssbbbbbbbb\x03\x04ss\x07\x08ssbbbbbbbb", twoBands},
	{"counted records", labelOf(`RECORD_TYPE=VARIABLE_LENGTH;^IMAGE=("D",2)`, "IMAGE", bytes2x2),
		counted("odd", "\x01\x02", "\x03\x04"), "1 2, 3 4"},
	{"VICAR", labelOf("", "IMAGE", bytes2x2), "LBLSIZE=32 RECSIZE=2 NLB=1      hh\x01\x02\x03\x04", "1 2, 3 4"},
	{"VICAR's own prefix", labelOf("", "IMAGE", bytes2x2), "LBLSIZE=17 NBB=1 p\x01\x02p\x03\x04", "1 2, 3 4"},
	{"padded lines", labelOf("RECORD_BYTES=3", "IMAGE", bytes2x2), "\x01\x02 \x03\x04 ", "1 2, 3 4"},
	{"FITS", line("LSB_UNSIGNED_INTEGER", 16, 2, ""), cards("SIMPLE  = T") + cards("END") + "\xff\xff\x00\x01", "-1 1"},
	{"PNG behind a label", labelOf("", "IMAGE", bytes2x2),
		pngOf(&image.Gray{Pix: []byte{1, 2}, Stride: 2, Rect: image.Rect(0, 0, 2, 1)}), "1 2"},
	{"deep PNG", labelOf("", "IMAGE", bytes2x2),
		pngOf(&image.Gray16{Pix: []byte{1, 2}, Stride: 2, Rect: image.Rect(0, 0, 1, 1)}), "258"},
	{"Huffman", huffmanLabel, huffmanFile("\x09\x8b\x40"), "9 9 10 9 8 8 7"},
	{"the main image",
		labelOf(`^DARK_IMAGE="D";^RAW_IMAGE=("D",5<BYTES>);OBJECT=DARK_IMAGE;LINES=2;LINE_SAMPLES=4;END_OBJECT`,
			"RAW_IMAGE", bytes2x2), "dddd\x01\x02\x03\x04", "1 2, 3 4"},

	{"no image", labelOf("", "TABLE", "ROWS=1"), "", "none"},
	{"no file", labelOf(`^IMAGE="E"`, "IMAGE", bytes2x2), "", "none"},
	{"short", labelOf("", "IMAGE", bytes2x2), "\x01\x02\x03", "picture-file-short"},
	{"far pointer", labelOf(`^IMAGE=("D",9223372036854775807<BYTES>)`, "IMAGE", bytes2x2), "1234",
		"picture-file-short"},
	{"absurd", labelOf("", "IMAGE", "LINES=2000000000;LINE_SAMPLES=2000000000;SAMPLE_BITS=8"), "", "picture-too-large"},
	{"large", labelOf("", "IMAGE", "LINES=1000000;LINE_SAMPLES=1000000;SAMPLE_BITS=8"), "", "picture-file-short"},
	{"negative", labelOf("", "IMAGE", "LINES=-2;LINE_SAMPLES=2;SAMPLE_BITS=8"), "1234", "picture-layout"},
	{"packed", line("MSB_INTEGER", 12, 2, ""), "123", "picture-layout"},
	{"complex", line("IEEE_COMPLEX", 64, 1, ""), "12345678", "picture-layout"},
	{"unknown order", labelOf("", "IMAGE", bytes2x2+"BANDS=2;BAND_STORAGE_TYPE=TILED"), "12345678", "picture-layout"},
	{"other encoding", labelOf("", "IMAGE", bytes2x2+"ENCODING_TYPE=CLEM-JPEG-1"), "1234", "picture-encoding"},
	{"gzip", labelOf("", "IMAGE", bytes2x2), "\x1f\x8b\x08 and so on", "picture-encoding"},
	{"Huffman line that ends early", huffmanLabel, huffmanFile("\x09\x00"), "picture-damaged"},
	{"Huffman with no line", huffmanLabel, huffmanFile(), "picture-file-short"},
}

func TestLayouts(t *testing.T) {
	for _, c := range fixtures {
		if got := decoded(c.label, c.data); got != c.want {
			t.Errorf("%s: got %s, want %s", c.name, got, c.want)
		}
	}
}

func TestALabelAloneCostsNoMemory(t *testing.T) {
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	for _, size := range []int64{1 << 14, 1 << 20, 1 << 31, math.MaxInt64} {
		decoded(labelOf("", "IMAGE", fmt.Sprintf("LINES=%d;LINE_SAMPLES=%[1]d;SAMPLE_BITS=8", size)), "1234")
		decoded(labelOf("", "QUBE", fmt.Sprintf("CORE_ITEMS=(%d,%[1]d,%[1]d);AXIS_NAME=(BAND,SAMPLE,LINE);",
			size)+byteCore), "")
	}
	runtime.ReadMemStats(&after)
	if used := after.TotalAlloc - before.TotalAlloc; used > 1<<20 {
		t.Errorf("%d bytes were allocated", used)
	}
}

func FuzzDecoder(f *testing.F) {
	for _, c := range fixtures {
		f.Add(c.label, c.data)
	}
	f.Fuzz(func(t *testing.T, label, data string) {
		r, err := openIn(product(label, data))
		if err == nil {
			defer r.Close()
			bands, lines, visits := Spread(r.Bands, 3), Spread(r.Lines, 5), 0
			err = r.Scan(bands, lines, func(_, _ int, values []float64) { visits += len(values) })
			if err == nil && visits != len(bands)*len(lines)*r.Samples {
				t.Errorf("%d values were read of %d by %d by %d", visits, len(bands), len(lines), r.Samples)
			}
		}
		finding, isFinding := errors.AsType[diag.Finding](err)
		isNothing := errors.Is(err, ErrNone) || errors.Is(err, pds3.ErrNotLabel)
		if err != nil && !isNothing && (!isFinding || finding.Code == Unreadable) {
			t.Errorf("the error is no finding about the product: %v", err)
		}
	})
}
