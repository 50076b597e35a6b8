package plan

import "strings"

// An arena cuts what is kept for each product out of large blocks. At a million
// products, small objects take more memory and longer for the collector to mark.
// It is not safe for concurrent use.
type arena struct {
	entries    block[Entry]
	placements block[Placement]
	texts      strings.Builder
}

const (
	blockLength = 1024
	textsLength = 32 << 10
)

type block[T any] []T

func (b *block[T]) keep(value T) *T {
	if len(*b) == cap(*b) {
		*b = make([]T, 0, blockLength)
	}
	*b = append(*b, value)
	return &(*b)[len(*b)-1]
}

// clone lets go of the record that text is a part of.
func (a *arena) clone(text string) string {
	if a.texts.Len()+len(text) > a.texts.Cap() {
		a.texts.Reset()
		a.texts.Grow(max(textsLength, len(text)))
	}
	a.texts.WriteString(text)
	return a.texts.String()[a.texts.Len()-len(text):]
}
