package pds3

import (
	"bytes"
	"encoding/binary"
	"errors"
	"io"
	"slices"
	"strings"
	"sync"

	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/internal/base/filename"
)

// ErrNotLabel says that a file's content is not that of a PDS3 label.
var ErrNotLabel = errors.New("not a PDS3 label")

const (
	firstRead     = 4 << 10
	maxPreamble   = 256 << 10 // how far to look for a first statement, or for an END
	maxLabelBytes = 16 << 20
	maxPooled     = 1 << 20
)

// ReadLabel reads the label that r starts with, and little of any data behind
// it. It does not expand includes. The name is for findings.
//
// The error is [ErrNotLabel] when the content is something else; any other
// wraps a [diag.Finding].
func ReadLabel(r io.Reader, name string) (*Label, error) {
	return readLabel(r, name, filename.HasExt(name, "FMT"))
}

// A labelReader holds the start of a file, and the memory that one label
// leaves for the next.
type labelReader struct {
	head   []byte
	whole  bool // head is all of the file
	parser parser
}

var labelReaders = sync.Pool{New: func() any { return new(labelReader) }}

// readLabel reads a label, or a fragment of one, which needs no END.
func readLabel(r io.Reader, name string, fragment bool) (*Label, error) {
	lr := labelReaders.Get().(*labelReader)
	defer func() {
		if cap(lr.head) <= maxPooled {
			labelReaders.Put(lr)
		}
	}()
	lr.head, lr.whole = lr.head[:0], false

	recognised := false
	for size := firstRead; ; size = min(size*4, maxLabelBytes) {
		if err := lr.fill(r, size); err != nil {
			return nil, unreadable(name, err)
		}
		text, ended := unframe(lr.head)
		ended = ended || lr.whole
		if !recognised {
			switch sniff(text, name, fragment) {
			case otherContent:
				return nil, notLabel(lr.head, name)
			case onlyComments:
				if ended || size >= maxPreamble {
					return nil, ErrNotLabel
				}
				continue
			}
			recognised = true
		}
		// Parse only as far as what looks like END, which it nearly always is. The
		// label's strings then keep none of the data behind it in memory.
		end := likelyEnd(text)
		if end > 0 && end < len(text) {
			if label, err := lr.parser.parse(decode(text[:end]), name, false, fragment); err != errStarved {
				return label, err
			}
		}
		if !ended && end == 0 && size < maxPreamble {
			continue
		}
		label, err := lr.parser.parse(decode(text), name, ended, fragment)
		if err != errStarved {
			return label, err
		}
		if size == maxLabelBytes {
			return nil, tooLarge(name)
		}
	}
}

func (lr *labelReader) fill(r io.Reader, size int) error {
	have := len(lr.head)
	lr.head = slices.Grow(lr.head, size-have)
	n, err := io.ReadFull(r, lr.head[have:size])
	lr.head = lr.head[:have+n]
	lr.whole = err == io.EOF || err == io.ErrUnexpectedEOF
	if lr.whole {
		return nil
	}
	return err
}

// unframe removes a byte order mark, or turns the length-prefixed records of a
// VAX file into lines. It reports whether such records have run into data.
func unframe(head []byte) (text []byte, ended bool) {
	startsWithLength := len(head) >= 6 && head[0] >= 4 && head[1] == 0
	isFramed := startsWithLength && (isLetter(head[2]) || head[2] == '/') && !isBinary(head[3])
	if !isFramed {
		return bytes.TrimPrefix(head, []byte(byteOrderMark)), false
	}
	for len(head) >= 2 {
		size := int(binary.LittleEndian.Uint16(head))
		if 2+size > len(head) {
			break
		}
		record := bytes.TrimRight(head[2:2+size], "\x00\r\n")
		if slices.ContainsFunc(record, isBinary) {
			return text, true
		}
		text = append(append(text, record...), '\n')
		head = head[min(2+size+size%2, len(head)):]
	}
	return text, false
}

// likelyEnd returns the position after the first line of text that is END
// alone, or 0.
func likelyEnd(text []byte) int {
	for _, word := range []string{"END", "End", "end"} {
		for at := 0; ; {
			i := bytes.Index(text[at:], []byte(word))
			if i < 0 {
				break
			}
			start := at + i
			at = start + len(word)
			if at == len(text) || !isBlank(text[at]) {
				continue
			}
			before, after := bytes.TrimRight(text[:start], " \t"), bytes.TrimLeft(text[at:], " \t\r")
			if len(before) > 0 && isBlank(before[len(before)-1]) && (len(after) == 0 || !isLetter(after[0])) {
				return min(len(text)-len(after)+1, len(text))
			}
		}
	}
	return 0
}

func decode(text []byte) string { return withLineFeeds(toUTF8(string(text))) }

// withLineFeeds replaces each CR that ends a line on its own.
func withLineFeeds(s string) string {
	var mended []byte
	for at := 0; ; {
		i := strings.IndexByte(s[at:], '\r')
		if i < 0 {
			break
		}
		at += i + 1
		if strings.HasPrefix(s[at:], "\n") || strings.HasPrefix(s[at:], "\r\n") || at > 1 && s[at-2] == '\n' {
			continue
		}
		if mended == nil {
			mended = []byte(s)
		}
		mended[at-1] = '\n'
	}
	if mended == nil {
		return s
	}
	return string(mended)
}

// notLabel tells a label in UTF-16 from a file that is none.
func notLabel(head []byte, name string) error {
	if isUTF16(head) {
		ascii := slices.DeleteFunc(slices.Clone(head), func(c byte) bool { return c == 0 || c >= 0xfe })
		if sniff(ascii, name, false) == labelContent {
			return wrongEncoding(name)
		}
	}
	return ErrNotLabel
}

func wrongEncoding(name string) error {
	return diag.Errorf("text-encoding", name, 1, "the file is in UTF-16, which PDS3 does not allow").
		WithHint("save it as ASCII or UTF-8")
}

func tooLarge(name string) error {
	return diag.Errorf("label-too-large", name, 0, "the label passes the limit of 16 MiB").
		WithHint("check that it has its END, and that every quote is closed")
}

// readError is a finding that keeps its cause, for [errors.Is].
type readError struct {
	diag.Finding
	cause error
}

func (e readError) Unwrap() []error { return []error{e.Finding, e.cause} }

func unreadable(name string, err error) error {
	cause := err
	if inner := errors.Unwrap(err); inner != nil {
		cause = inner // without the path, which may be the machine's
	}
	return readError{diag.Errorf("read-failed", name, 0, "the file cannot be read: %v", cause), err}
}
