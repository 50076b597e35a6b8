package pdap

import (
	"archive/tar"
	"bufio"
	"crypto/sha256"
	"fmt"
	"io"
	"maps"
	"mime"
	"net/http"
	"slices"
	"strings"
	"time"

	"github.com/pds3stac/pds3stac/internal/search/index"
	"github.com/pds3stac/pds3stac/internal/server/files"
	"github.com/pds3stac/pds3stac/stac"
)

func (s *Service) sendTar(w *response, r *http.Request, name string, o order) error {
	w.Header().Set("Content-Type", "application/x-tar")
	disposition := mime.FormatMediaType("attachment", map[string]string{"filename": name + ".tar"})
	w.Header().Set("Content-Disposition", disposition)
	if r.Method == http.MethodHead {
		return nil
	}
	out := bufio.NewWriterSize(w, 64<<10)
	b := bundle{tar: tar.NewWriter(out), sent: map[[16]byte]bool{}}
	err := o.each(r.Context(), func(p *index.Product, assets map[string]stac.Asset) error {
		if assets == nil {
			b.omit(p.FullID(), "its item can no longer be read")
		}
		for _, key := range slices.Sorted(maps.Keys(assets)) {
			ref := assets[key].Href
			f := s.Files.OpenHref(p.Path, ref)
			if f == nil {
				b.omit(p.FullID(), ref)
			} else if denial := o.pass.File(f); denial != nil {
				f.Close()
				b.omit(p.FullID(), ref+"\t"+strings.ReplaceAll(denial.Error(), "\n", ". "))
			} else if err := b.add(f); err != nil {
				return err
			}
		}
		return nil
	})
	if err != nil {
		return err
	}
	if err := b.close(); err != nil {
		return err
	}
	return out.Flush()
}

const (
	omissionsFile = "NOT_INCLUDED.txt"
	maxOmissions  = 10000
)

// A bundle is a tar that holds each file once, and ends with a list of what it lacks.
type bundle struct {
	tar       *tar.Writer
	sent      map[[16]byte]bool // digests of names: a data set may have millions
	omissions strings.Builder
	omitted   int
}

func (b *bundle) add(f *files.File) error {
	defer f.Close()
	digest := sha256.Sum256([]byte(f.Path))
	key := [16]byte(digest[:])
	if b.sent[key] {
		return nil
	}
	b.sent[key] = true
	return b.write(f.Path, f.Info.Size(), f.Info.ModTime(), f)
}

func (b *bundle) write(name string, size int64, changed time.Time, content io.Reader) error {
	err := b.tar.WriteHeader(&tar.Header{Name: name, Size: size, Mode: 0o644, ModTime: changed.Truncate(time.Second)})
	if err == nil {
		_, err = io.CopyN(b.tar, content, size)
	}
	if err != nil {
		return fmt.Errorf("sending %s: %w", name, err)
	}
	return nil
}

func (b *bundle) omit(product, what string) {
	b.omitted++
	if b.omitted <= maxOmissions {
		fmt.Fprintf(&b.omissions, "%s\t%s\n", product, what)
	}
}

func (b *bundle) close() error {
	if b.omitted > 0 {
		list := fmt.Sprintf("# Files that are not in this tar: %d. At most %d follow, each with its product.\n%s",
			b.omitted, maxOmissions, &b.omissions)
		if err := b.write(omissionsFile, int64(len(list)), time.Unix(0, 0), strings.NewReader(list)); err != nil {
			return err
		}
	}
	return b.tar.Close()
}
