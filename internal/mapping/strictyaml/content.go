package strictyaml

import (
	"fmt"
	"strings"
)

// Content returns a text that is the same for two files if they say the same,
// whatever their layout, their comments and their values for one top-level key.
// It is for files that [Decode] has accepted, which bounds what aliases expand to.
func Content(data []byte, ignoredKey string) (string, error) {
	root, err := parse("", data, keysAtOnce)
	if err != nil {
		return "", err
	}
	var content strings.Builder
	for i, key := range root.keys {
		if key.text != ignoredKey {
			key.spell(&content)
			root.values[i].spell(&content)
		}
	}
	return content.String(), nil
}

func (n *node) spell(content *strings.Builder) {
	fmt.Fprintf(content, "(%d %q %T", n.kind, n.text, n.typed)
	for _, key := range n.keys {
		key.spell(content)
	}
	for _, value := range n.values {
		value.spell(content)
	}
	content.WriteByte(')')
}
