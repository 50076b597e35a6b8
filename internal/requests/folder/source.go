package folder

import (
	"bytes"
	"encoding/binary"
	"encoding/xml"
	"errors"
	"io"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/pds3stac/pds3stac/internal/base/charset"
)

// A source decodes XML in the encodings that editors and libraries write, and
// knows whether an error came from running out of it.
type source struct {
	*xml.Decoder
	text  *bytes.Reader
	ended bool
}

func newSource(data []byte) *source {
	wide := true
	switch start := string(data[:min(len(data), 2)]); start {
	case "\xff\xfe", "<\x00":
		data = charset.FromUTF16(data, binary.LittleEndian)
	case "\xfe\xff", "\x00<":
		data = charset.FromUTF16(data, binary.BigEndian)
	default:
		wide = false
	}
	data, marked := bytes.CutPrefix(data, []byte("\ufeff"))
	if !utf8.FullRune(data) || len(data) == 1 { // a part of a byte order mark, or of anything
		data = nil
	}
	// Some file servers fill a file with zeros before they write it, and DOS
	// tools end one with Ctrl-Z.
	s := &source{text: bytes.NewReader(bytes.TrimRight(data, "\x00\x1a"))}
	s.Decoder = xml.NewDecoder(s)
	s.CharsetReader = func(declared string, _ io.Reader) (io.Reader, error) {
		name := strings.NewReplacer("-", "", "_", "").Replace(strings.ToLower(declared))
		switch {
		case wide, marked: // An editor saved it anew, and left the old declaration.
		case name == "utf8", strings.HasPrefix(name, "utf16"):
		case slices.Contains([]string{"iso88591", "latin1", "windows1252", "cp1252", "usascii", "ascii"}, name):
			rest, _ := io.ReadAll(s.text)
			s.text.Reset(fromWindows1252(rest))
		default:
			return nil, errors.New("save the request as UTF-8")
		}
		return s, nil
	}
	return s
}

func (s *source) Read(p []byte) (int, error) { return s.text.Read(p) }

// ReadByte is all that the decoder calls, so it never reads ahead.
func (s *source) ReadByte() (byte, error) {
	b, err := s.text.ReadByte()
	s.ended = err != nil
	return b, err
}

func fromWindows1252(data []byte) (text []byte) {
	for _, b := range data {
		text = utf8.AppendRune(text, charset.Windows1252(b))
	}
	return text
}
