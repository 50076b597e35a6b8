package pds3

import (
	"bufio"
	"bytes"
	"cmp"
	"errors"
	"io"
	"math"
	"strings"

	"github.com/pds3stac/pds3stac/diag"
)

const tableBuffer = 64 << 10

var errRowTooLong = errors.New("row too long")

// A framing says how a file divides into records.
type framing struct {
	lineEnd byte
	size    int  // of each record, when line ends do not divide them
	counted bool // each record starts with its length, as on a VAX
}

// read returns the next record with its line end, or io.EOF.
func (f framing) read(r *bufio.Reader) (string, error) {
	size := f.size
	if f.counted {
		count, _ := r.Peek(countBytes)
		size = countedSize(string(count))
	}
	if size > 0 {
		record := make([]byte, size)
		n, err := io.ReadFull(r, record)
		if err == io.ErrUnexpectedEOF && n > 0 { // a short last record
			err = nil
		}
		return string(record[:n]), err
	}
	var record strings.Builder
	for {
		part, err := r.ReadSlice(f.lineEnd)
		record.Write(part)
		switch {
		case record.Len() > maxRowBytes:
			return "", errRowTooLong
		case err == io.EOF && record.Len() > 0:
			return record.String(), nil
		case err != bufio.ErrBufferFull:
			return record.String(), err
		}
	}
}

// divide returns the first records of a piece of the file, which must not be counted ones.
func (f framing) divide(text string, most int) (records []string) {
	for text != "" && len(records) < most {
		size := cmp.Or(f.size, strings.IndexByte(text, f.lineEnd)+1, len(text))
		size = min(size, len(text))
		records, text = append(records, text[:size]), text[size:]
	}
	return records
}

// text returns a record without its framing.
func (f framing) text(record string) string {
	if f.counted {
		record = record[min(countBytes, len(record)):min(countBytes+countOf(record), len(record))]
	}
	return withoutLineEnd(record)
}

func (f framing) isWhole(record string) bool {
	if f.counted {
		return len(record) >= countBytes+countOf(record)
	}
	if f.size > 0 {
		return len(record) == f.size
	}
	return record[len(record)-1] == f.lineEnd || record[len(record)-1] == '\r'
}

// findFraming looks at the first rows. Line ends are believed over ROW_BYTES,
// which is so often wrong, unless there are none or each row holds several.
func findFraming(head []byte, l *layout, size int) framing {
	body := bytes.TrimRight(head, "\r\n\x00\x1a")
	first := bytes.IndexByte(body, '\n')
	switch {
	case first < 0 && bytes.IndexByte(body, '\r') >= 0:
		return framing{lineEnd: '\r'}
	case size == 0 || size > maxRowBytes || size < l.extent: // the stated size cannot be right
	case first < 0 && len(body) > size+size/2:
		return framing{size: size}
	case first >= 0 && l.positioned && first < l.fields[len(l.fields)-1].start && len(head) >= 2*size:
		for at := 0; at+size <= len(head); at += size {
			if head[at+first] != '\n' || head[at+size-1] != '\n' {
				return framing{lineEnd: '\n'}
			}
		}
		if _, how, _ := l.cut(withoutLineEnd(string(head[:first]))); how == fitsNothing && first < size-1 {
			return framing{size: size}
		}
	}
	return framing{lineEnd: '\n'}
}

// seek finds the table's first record and its framing.
func (t *Table) seek(p Pointer, isStream bool, recordBytes int) error {
	byLines := p.Record > 1 && (isStream || recordBytes == 0)
	t.framing.lineEnd = '\n'
	if !byLines && p.Record > 1 && p.Offset > t.source.size && t.startsLine(p.Record-1) {
		p.Offset = p.Record - 1 // the pointer lacks its <BYTES>
	}
	if byLines {
		p.Offset = 0
	}
	head := make([]byte, min(max(tableBuffer, 3*t.layout.rowBytes), int(min(t.source.size, math.MaxInt32))))
	n, err := io.ReadFull(t.source.from(p.Offset), head)
	if err != nil && err != io.EOF && err != io.ErrUnexpectedEOF {
		return unreadable(t.File, err)
	}
	head = head[:n]
	if isUTF16(head) {
		return wrongEncoding(t.File)
	}
	if isStream && p.Offset == 0 && isCounted(string(head)) {
		return t.seekCounted(p)
	}
	size := t.layout.rowBytes
	if size == 0 && !isStream {
		size = recordBytes
	}
	t.framing = findFraming(head, t.layout, size)
	t.offset, t.line = p.Offset, 1
	switch {
	case t.framing.size > 0:
		t.line += int(p.Offset / int64(t.framing.size))
	case byLines || p.Offset > 0:
		if err := t.seekLine(p, byLines, recordBytes, firstLine(string(head))); err != nil {
			return unreadable(t.File, err)
		}
	}
	if t.offset == 0 && bytes.HasPrefix(head, []byte(byteOrderMark)) {
		t.offset = int64(len(byteOrderMark))
	}
	if t.offset > t.source.size && t.declared != 0 {
		return diag.Errorf("table-missing", t.label, p.Line, "the table should start at byte %d, but %s has only %d",
			t.offset+1, t.File, t.source.size).WithHint("fetch the file again")
	}
	return nil
}

// seekLine moves to the line that a pointer means. A copy that lost or gained
// its CRs has moved every line, so the pointer may be some bytes off.
func (t *Table) seekLine(p Pointer, byLines bool, recordBytes int, textAtPointer string) error {
	r := bufio.NewReaderSize(t.source.from(0), tableBuffer)
	var start int64                      // where the line starts in this copy
	var written int64                    // where it would start if every line ended in CR LF
	sameSize := p.Record > 0 && !byLines // each line so far is one record, give or take its CR
	for t.line = 1; ; t.line++ {
		length, hasCR, err := skipLine(r, t.framing.lineEnd)
		if err != nil && err != io.EOF {
			return err
		}
		t.offset = start
		switch {
		case (byLines || sameSize) && int64(t.line) == p.Record:
			return nil
		case byLines && err == io.EOF:
			t.offset += length
			return nil
		case byLines: // not there yet
		case start == p.Offset, written == p.Offset && !t.startsLine(p.Offset):
			return nil
		case start+length > p.Offset && !sameSize || err == io.EOF:
			// A row may follow padding with no line end between them.
			_, how, _ := t.layout.cut(withoutLineEnd(textAtPointer))
			if how == fitsPositions && p.Offset-start > 2 || p.Offset >= start+length {
				t.offset = p.Offset
			} else if p.Offset-start > length/2 {
				t.offset, t.line = start+length, t.line+1
			}
			return nil
		}
		start, written = start+length, written+length
		if !hasCR {
			written++
		}
		if off := length - int64(recordBytes); sameSize && (off < -1 || off > 1) {
			sameSize = false
			if start > p.Offset {
				p.Record = 0
				return t.seekLine(p, false, 0, textAtPointer)
			}
		}
	}
}

func (t *Table) startsLine(offset int64) bool {
	var before [1]byte
	_, err := io.ReadFull(t.source.from(offset-1), before[:])
	return err == nil && before[0] == t.framing.lineEnd
}

// skipLine passes a line of any length.
func skipLine(r *bufio.Reader, lineEnd byte) (length int64, hasCRLF bool, err error) {
	for {
		part, err := r.ReadSlice(lineEnd)
		length += int64(len(part))
		if err != bufio.ErrBufferFull {
			return length, bytes.HasSuffix(part, []byte("\r\n")), err
		}
	}
}
