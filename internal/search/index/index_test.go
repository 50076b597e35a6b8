package index

import (
	"context"
	"errors"
	"io"
	"log"
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/pds3stac/pds3stac/internal/search/query"
)

// Searching is tested through the server, in the package above.

func TestATimeOutStopsAStatementAndSparesItsConnection(t *testing.T) {
	dir := t.TempDir()
	if err := os.WriteFile(filepath.Join(dir, "catalog.json"), []byte(`{"type": "Catalog"}`), 0o666); err != nil {
		t.Fatal(err)
	}
	live, err := Follow(t.Context(), dir, log.New(io.Discard, "", 0))
	if err != nil {
		t.Fatal(err)
	}
	defer live.Close()
	const endless = "WITH RECURSIVE c(n) AS (SELECT 1 UNION ALL SELECT n FROM c) SELECT max(n) FROM c"
	err = live.Use(t.Context(), func(x *Index) error {
		for range cap(x.connections) {
			ctx, cancel := context.WithTimeout(t.Context(), 5*time.Millisecond)
			if _, err := x.numbers(ctx, endless, nil); err != context.DeadlineExceeded {
				t.Errorf("an endless statement gave %v", err)
			}
			cancel()
		}
		_, productsErr := x.Search(t.Context(), query.Filter{})
		_, setsErr := x.SearchDataSets(t.Context(), query.Filter{})
		return errors.Join(productsErr, setsErr)
	})
	if err != nil {
		t.Error(err)
	}
}

func TestCommonFolder(t *testing.T) {
	for _, c := range [][3]string{
		{"https://h/a/b1/x", "https://h/a/b2/x", "https://h/a/"},
		{"https://h/get?f=a/x", "https://h/get?f=a/y", "https://h/"},
		{"https://h1/a", "https://h2/a", ""},
		{"https://h/a/", "../a/x", ""},
		{"", "https://h/a", ""},
	} {
		if got := commonFolder(c[0], c[1]); got != c[2] {
			t.Errorf("commonFolder(%q, %q) = %q, want %q", c[0], c[1], got, c[2])
		}
	}
}
