package browse

import (
	"encoding/binary"
	"strings"
)

// A brief is a claim in the form in which it is packed. Most images have the path of
// their label but for the extension, and then image holds only that.
type brief struct {
	claim
	isNamedAsLabel bool
}

func briefOf(c claim) brief {
	b := brief{claim: c}
	b.image, b.isNamedAsLabel = strings.CutPrefix(c.image, upToExtension(c.label))
	return b
}

func (b *brief) whole() claim {
	c := b.claim
	if b.isNamedAsLabel {
		c.image = upToExtension(c.label) + c.image
	}
	return c
}

func upToExtension(path string) string { return path[:strings.LastIndexByte(path, '.')+1] }

func (c *claim) texts() [5]*string {
	return [...]*string{&c.name, &c.dataSets, &c.label, &c.image, &c.title}
}

// A packed claim opens with a byte that has a bit for each of its texts that differs
// from the base's, and these two.
const (
	namedAsLabel = 1 << 5
	otherShape   = 1 << 6 // its index, width or height differs from the base's
)

// pack appends how b differs from base.
func (b *brief) pack(out []byte, base *brief) []byte {
	opening := len(out)
	out = append(out, 0)
	if b.isNamedAsLabel {
		out[opening] |= namedAsLabel
	}
	likes := base.texts()
	for i, text := range b.texts() {
		if *text != *likes[i] {
			out[opening] |= 1 << i
			out = appendEdit(out, *text, *likes[i])
		}
	}
	flags := int64(b.grounds) | int64(b.declared)<<2 | bit(b.shared)<<5 | bit(b.first)<<6
	out = appendNumbers(out, flags, int64(b.line), b.size-unmeasured)
	if b.index != base.index || b.width != base.width || b.height != base.height {
		out[opening] |= otherShape
		out = appendNumbers(out, int64(b.index), int64(b.width), int64(b.height))
	}
	return out
}

// unpack turns a base into the claim that was packed against it.
func (b *brief) unpack(p packed) {
	opening := p.number()
	b.isNamedAsLabel = opening&namedAsLabel != 0
	for i, text := range b.texts() {
		if opening&(1<<i) != 0 {
			*text = p.edit(*text)
		}
	}
	flags := p.number()
	b.grounds, b.declared = grounds(flags&3), declared(flags>>2&7)
	b.shared, b.first = flags>>5&1 == 1, flags>>6&1 == 1
	b.line, b.size = int(p.number()), p.number()+unmeasured
	if opening&otherShape != 0 {
		b.index, b.width, b.height = int(p.number()), int(p.number()), int(p.number())
	}
}

// appendEdit stores how many bytes at the head and at the tail of text are as in
// like, and then the bytes between them.
func appendEdit(out []byte, text, like string) []byte {
	head, tail, most := 0, 0, min(len(text), len(like))
	for head < most && text[head] == like[head] {
		head++
	}
	for head+tail < most && text[len(text)-1-tail] == like[len(like)-1-tail] {
		tail++
	}
	middle := text[head : len(text)-tail]
	return append(appendNumbers(out, int64(head), int64(tail), int64(len(middle))), middle...)
}

func appendNumbers(out []byte, numbers ...int64) []byte {
	for _, n := range numbers {
		out = binary.AppendUvarint(out, uint64(n))
	}
	return out
}

// packed is what remains to be read of packed claims.
type packed string

func (p *packed) number() int64 {
	if first := (*p)[0]; first < 0x80 { // most take one byte
		*p = (*p)[1:]
		return int64(first)
	}
	n, size := binary.Uvarint([]byte(*p))
	*p = (*p)[size:]
	return int64(n)
}

func (p *packed) text() string {
	n := p.number()
	text := (*p)[:n]
	*p = (*p)[n:]
	return string(text)
}

// edit undoes [appendEdit].
func (p *packed) edit(like string) string {
	head, tail := p.number(), p.number()
	return like[:head] + p.text() + like[len(like)-int(tail):]
}
