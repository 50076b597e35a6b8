package bundle

import (
	"bytes"
	"context"
	"errors"
	"io"
	"regexp"
	"slices"

	"github.com/pds3stac/pds3stac/internal/base/filename"
	"github.com/pds3stac/pds3stac/internal/storage"
)

// A gzipped tar file has no list of members, and can only be read from its start. So
// it is read through once. That pass keeps the start of each member, which is where
// the labels are, and leaves marks from which any other part can be unpacked later.

const (
	leastStart = 4 << 10
	// mostStart holds nearly every label, and mostIndex most indexes.
	mostStart = 256 << 10
	mostIndex = 16 << 20
)

func readGzippedTar(ctx context.Context, b *Bundle) error {
	reader, writer := io.Pipe()
	copied := make(chan struct{})
	go func() {
		defer close(copied)
		_, err := storage.Copy(ctx, writer, b.file)
		writer.CloseWithError(err)
	}()
	defer func() {
		reader.Close()
		<-copied
	}()
	spool := &b.opener.spool
	b.marks = &marks{kept: spool}
	stream := b.marks.unpack(reader, spool)
	var start []byte
	err := b.addTar(ctx, stream, func() int64 { return stream.unpacked }, func(n *node, name string, r io.Reader) error {
		place := &gzippedPlace{Offset: stream.unpacked}
		var err error
		start, err = readStart(start[:0], name, r, n.size)
		if err != nil {
			return err
		}
		place.Kept = int64(len(start))
		place.KeptAt, err = spool.Append(start)
		b.locateGzipped(n, place)
		return err
	})
	if err != nil {
		return err
	}
	b.opener.scanned = append(b.opener.scanned, b)
	return nil
}

var (
	statement = regexp.MustCompile(`^[\s\x00-\x7f]{0,200}?[A-Za-z_]{4}\s*=`)
	indexName = regexp.MustCompile(`(?i)INDE?X|CHECKSUM|MD5`)
)

// readStart reads as much of a member as a conversion is likely to ask for.
func readStart(start []byte, name string, content io.Reader, size int64) ([]byte, error) {
	want := int64(leastStart)
	switch {
	case indexName.MatchString(name) && size <= mostIndex:
		want = size
	case filename.HasExt(name, "LBL", "CAT", "FMT"):
		want = mostStart
	}
	// A label is read in steps that grow fourfold, until its END shows.
	for ; ; want *= 4 {
		have := len(start)
		start = slices.Grow(start, int(min(want, size))-have)[:min(want, size)]
		_, err := io.ReadFull(content, start[have:])
		if errors.Is(err, io.ErrUnexpectedEOF) {
			err = errCut
		}
		if err != nil || want >= min(size, mostStart) || !mayGoOn(start) {
			return start, err
		}
	}
}

// mayGoOn reports whether a text starts as a label does, and has not ended.
func mayGoOn(text []byte) bool {
	if !bytes.Contains(text[:256], []byte("=")) {
		return false
	}
	for _, end := range []string{"\nEND\r", "\nEND\n", "\nEND "} {
		if bytes.Contains(text, []byte(end)) {
			return false
		}
	}
	return statement.Match(text)
}

// A gzippedPlace says where a member is.
type gzippedPlace struct {
	Offset       int64 // in the tar file
	KeptAt, Kept int64 // where its start is kept, and how long that is
}

func (b *Bundle) locateGzipped(n *node, p *gzippedPlace) {
	n.gzipped = p
	n.open = func(ctx context.Context, info storage.Info) (storage.File, error) {
		if p.Kept == info.Size() {
			return stored(b.marks.kept, p.KeptAt)(ctx, info)
		}
		unpack := func() (io.ReadCloser, error) {
			rest := &lateReader{open: func() (io.Reader, error) { return b.marks.resume(b, p.Offset+p.Kept) }}
			start := io.NewSectionReader(b.marks.kept, p.KeptAt, p.Kept)
			return io.NopCloser(io.MultiReader(start, io.LimitReader(rest, info.Size()-p.Kept))), nil
		}
		return b.openPacked(p.Offset, info, unpack), nil
	}
}

// A lateReader is not opened unless it is read.
type lateReader struct {
	open func() (io.Reader, error)
	io.Reader
}

func (l *lateReader) Read(buffer []byte) (n int, err error) {
	if l.Reader == nil {
		l.Reader, err = l.open()
		if err != nil {
			return 0, err
		}
	}
	return l.Reader.Read(buffer)
}
