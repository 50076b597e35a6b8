// Package charset reads the encodings, other than UTF-8, that editors save text in.
package charset

import (
	"bytes"
	"encoding/binary"
	"unicode/utf16"
)

// from128 holds the characters 0x80 to 0x9F, where Windows-1252 differs from Latin-1.
var from128 = []rune("€\u0081‚ƒ„…†‡ˆ‰Š‹Œ\u008dŽ\u008f\u0090‘’“”•–—˜™š›œ\u009džŸ")

// Windows1252 returns the character that a byte stands for in that encoding,
// which extends ASCII and Latin-1.
func Windows1252(b byte) rune {
	if 0x80 <= b && b < 0xa0 {
		return from128[b-0x80]
	}
	return rune(b)
}

// FromUTF16 returns text as UTF-8. A byte order mark stays, as U+FEFF.
func FromUTF16(data []byte, order binary.ByteOrder) []byte {
	units := make([]uint16, len(data)/2)
	for i := range units {
		units[i] = order.Uint16(data[2*i:])
	}
	return []byte(string(utf16.Decode(units)))
}

// Text returns a file's content as UTF-8 with plain line feeds, whichever way
// an editor saved it.
func Text(data []byte) []byte {
	if bytes.HasPrefix(data, []byte("\xff\xfe")) {
		data = FromUTF16(data, binary.LittleEndian)
	} else if bytes.HasPrefix(data, []byte("\xfe\xff")) {
		data = FromUTF16(data, binary.BigEndian)
	}
	data = bytes.TrimPrefix(data, []byte("\ufeff"))
	data = bytes.ReplaceAll(data, []byte("\r\n"), []byte("\n"))
	return bytes.ReplaceAll(data, []byte("\r"), []byte("\n"))
}
