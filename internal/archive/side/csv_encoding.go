package side

import (
	"bufio"
	"bytes"
	"errors"
	"io"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/internal/base/charset"
	"github.com/pds3stac/pds3stac/internal/storage"
)

// longestLine is the limit on a line of a CSV file, in bytes.
const longestLine = 16 << 20

// asUTF8 copies text aside, in UTF-8 with plain line ends and no byte order mark.
// It reads UTF-16 by its mark, and a line that is not UTF-8 as Windows-1252.
func asUTF8(name string, file io.Reader) (*io.SectionReader, error) {
	lines := bufio.NewScanner(transform.NewReader(file, unicode.BOMOverride(encoding.Nop.NewDecoder())))
	lines.Buffer(nil, longestLine)
	lines.Split(anyLineEnd)
	kept := &spoolWriter{}
	out := bufio.NewWriterSize(kept, 64<<10)
	number := 1
	unreadable := func(cause any) error {
		return diag.Errorf("read-failed", name, number, "cannot read the table: %v", cause)
	}
	for ; lines.Scan(); number++ {
		line := lines.Bytes()
		switch {
		case bytes.IndexByte(line, 0) >= 0:
			return nil, unreadable("it is not text; save the sheet as CSV")
		case utf8.Valid(line):
			out.Write(line)
		default:
			for _, b := range line {
				out.WriteRune(charset.Windows1252(b))
			}
		}
		out.WriteByte('\n')
	}
	if errors.Is(lines.Err(), bufio.ErrTooLong) {
		return nil, unreadable("a line passes the limit of 16 MiB")
	}
	err := errors.Join(lines.Err(), out.Flush())
	if err != nil {
		return nil, unreadable(err)
	}
	return io.NewSectionReader(kept, 0, kept.size), nil
}

// anyLineEnd is [bufio.ScanLines] that also ends a line at a lone CR, as Excel for the Mac does.
func anyLineEnd(data []byte, atEOF bool) (advance int, line []byte, err error) {
	end := bytes.IndexAny(data, "\r\n")
	isLoneCR := end >= 0 && end+1 < len(data) && data[end] == '\r' && data[end+1] != '\n'
	if isLoneCR {
		return end + 1, data[:end], nil
	}
	return bufio.ScanLines(data, atEOF)
}

type spoolWriter struct {
	storage.Spool
	size int64
}

func (w *spoolWriter) Write(data []byte) (int, error) {
	if _, err := w.Append(data); err != nil {
		return 0, err
	}
	w.size += int64(len(data))
	return len(data), nil
}
