package words

import "testing"

func TestCounts(t *testing.T) {
	for _, c := range []struct {
		n              int
		plain, grouped string
	}{
		{0, "0 items", "0 items"},
		{1, "1 item", "1 item"},
		{999, "999 items", "999 items"},
		{1000, "1000 items", "1,000 items"},
		{1002003, "1002003 items", "1,002,003 items"},
	} {
		if plain, grouped := Count(c.n, "item"), GroupedCount(c.n, "item"); plain != c.plain || grouped != c.grouped {
			t.Errorf("%d gives %q and %q, want %q and %q", c.n, plain, grouped, c.plain, c.grouped)
		}
	}
}
