package pds3

import (
	"bufio"
	"io"
)

// A VAX file of variable-length records has two bytes of length before each
// record, the low one first, and pads a record of odd length with one more.
const countBytes = 2

func countOf(record string) int {
	if len(record) < countBytes {
		return 0
	}
	return int(record[0]) | int(record[1])<<8
}

func countedSize(record string) int {
	n := countOf(record)
	return countBytes + n + n%2
}

// isCounted recognises such a file by its first lengths, whose high bytes are
// below any character of text.
func isCounted(head string) bool {
	for range 2 {
		if len(head) < countBytes || head[1] >= '\t' {
			return false
		}
		size := countedSize(head)
		if size >= len(head) {
			return size <= len(head)+1 && size > countBytes
		}
		head = head[size:]
	}
	return true
}

// seekCounted moves to the record that a pointer names.
func (t *Table) seekCounted(p Pointer) error {
	t.framing = framing{counted: true}
	r := bufio.NewReader(t.source.from(0))
	for t.offset, t.line = 0, 1; int64(t.line) < p.Record; t.line++ {
		record, err := t.framing.read(r)
		if err == io.EOF {
			break
		} else if err != nil {
			return unreadable(t.File, err)
		}
		t.offset += int64(len(record))
	}
	return nil
}
