package index

import (
	"bytes"
	"context"
	"encoding/binary"
	"encoding/gob"
	"errors"
	"hash/crc32"
	"io"
	"os"
	"slices"

	"github.com/pds3stac/pds3stac/internal/base/parallel"
	"github.com/pds3stac/pds3stac/internal/base/version"
)

// format changes whenever a segment, or what goes into one, does.
const format = "6"

// writer names the programs whose segments this one can take over.
func writer() string { return format + " " + version.String() }

// A file holds the bodies of its segments one after another, then its contents,
// and then the part that says where those lie. It stays open, so that it may be removed.
type file struct {
	*os.File
	contents
	bodies []*io.SectionReader // by segment
}

type contents struct {
	Writer, Stamp string
	Segments      []*segment
}

// setBodies finds the body of each segment.
func (f *file) setBodies() {
	var offset int64
	for _, s := range f.Segments {
		f.bodies = append(f.bodies, io.NewSectionReader(f, offset, s.Size))
		offset += s.Size
	}
}

// openFile opens an index file that is whole and of this program.
func openFile(name string) (*file, error) {
	handle, err := os.Open(name)
	if err != nil {
		return nil, err
	}
	f := &file{File: handle}
	if err := f.load(); err != nil {
		return nil, errors.Join(err, f.Close())
	}
	return f, nil
}

func (f *file) load() error {
	var place part
	end, err := f.Seek(-int64(binary.Size(place)), io.SeekEnd)
	if err == nil {
		err = binary.Read(f, binary.BigEndian, &place)
	}
	if err != nil || place.Offset < 0 || place.Offset+int64(place.Size) != end {
		return ErrDamaged
	}
	f.contents, err = decodePart[contents](place, f)
	if err != nil || f.Writer != writer() {
		return ErrDamaged
	}
	f.setBodies()
	for i, s := range f.Segments {
		_, err := f.body(i)
		if err == nil {
			s.rows, err = decodePart[[]row](s.Rows, f.bodies[i])
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// body reads the whole body of a segment.
func (f *file) body(i int) ([]byte, error) {
	s := f.Segments[i]
	return part{Size: uint32(s.Size), Checksum: s.Checksum}.read(f.bodies[i])
}

// writeSegments writes an index file, and returns its contents. It copies the
// segments that the previous file, which may be nil, has for the runs, and builds the others.
func writeSegments(ctx context.Context, out io.Writer, found *survey, previous *file) (contents, error) {
	reusable := map[string]int{}
	if previous != nil {
		for i, s := range previous.Segments {
			reusable[s.Stamp] = i
		}
	}
	type made struct {
		*segment
		body []byte
	}
	obtain := func(r *run) (made, error) {
		if i, ok := reusable[r.stamp]; ok {
			body, err := previous.body(i)
			if err == nil {
				return made{previous.Segments[i], body}, nil
			}
		}
		s, body, err := buildSegment(found.catalog, r)
		return made{s, body}, err
	}
	c := contents{Writer: writer(), Stamp: found.stamp}
	var offset int64
	err := parallel.MapBatched(ctx, 0, 1, slices.Values(found.runs), obtain, func(m made) error {
		c.Segments, offset = append(c.Segments, m.segment), offset+m.Size
		_, err := out.Write(m.body)
		return err
	})
	if err != nil {
		return c, err
	}
	return c, c.write(out, offset)
}

// write ends a file whose bodies reach up to offset.
func (c contents) write(out io.Writer, offset int64) error {
	var data bytes.Buffer
	if err := gob.NewEncoder(&data).Encode(c); err != nil {
		return err
	}
	place := part{Offset: offset, Size: uint32(data.Len()), Checksum: crc32.ChecksumIEEE(data.Bytes())}
	if _, err := data.WriteTo(out); err != nil {
		return err
	}
	return binary.Write(out, binary.BigEndian, place)
}

// isComplete reports whether every item could be read when the file was made.
func (c contents) isComplete() bool {
	return !slices.ContainsFunc(c.Segments, func(s *segment) bool { return s.Stamp == "" })
}
