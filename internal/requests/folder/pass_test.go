package folder

import (
	"slices"
	"strings"
	"testing"
)

func TestNumbersInNamesSortByValue(t *testing.T) {
	want := []string{"a.xml", "a-2.xml", "r1_2.xml", "r1_10.xml", "r9.xml", "r010.xml", "r11.xml"}
	if !slices.IsSortedFunc(want, func(a, b string) int { return strings.Compare(sortKey(a), sortKey(b)) }) {
		t.Errorf("%v is out of order", want)
	}
}
