package bundle

import (
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"slices"
	"strings"
	"unicode/utf16"

	"github.com/kdomanski/iso9660"

	"github.com/pds3stac/pds3stac/internal/base/filename"
)

// The library decodes the records of an image. Walking them is left to this file,
// because the library's own walk knows neither Joliet nor the extended attribute
// records that precede each file on the discs that were mastered under VMS.

const sector = 2048

// The flags of a directory record, from ECMA-119.
const (
	isoFolder     = 1 << 1
	isoAssociated = 1 << 2 // a Macintosh resource fork
	isoContinued  = 1 << 7 // the file goes on in the next record
)

var errBadImage = errors.New("the image is damaged")

// An image is the tree of an ISO 9660 file under one of its volume descriptors.
type image struct {
	*Bundle
	joliet bool
	seen   map[int64]bool // the folders, by offset
}

func readISO(ctx context.Context, b *Bundle) error {
	var primary, joliet *iso9660.DirectoryEntry
	const primaryType, supplementaryType, lastType = 1, 2, 255
	descriptor := make([]byte, sector)
	for number := int64(16); descriptor[0] != lastType; number++ {
		_, err := exact{b}.ReadAt(descriptor, number*sector)
		if err != nil && err != errCut {
			return err
		}
		if err != nil || string(descriptor[1:6]) != "CD001" || number > 100 {
			return errors.New("it is not an ISO 9660 image")
		}
		switch {
		case descriptor[0] == primaryType && binary.LittleEndian.Uint16(descriptor[128:]) != sector:
			return errors.New("its blocks are not of 2,048 bytes")
		case descriptor[0] == primaryType:
			primary, err = decodeRecord(descriptor[156:190])
		case descriptor[0] == supplementaryType && string(descriptor[88:90]) == "%/":
			joliet, err = decodeRecord(descriptor[156:190])
		}
		if err != nil {
			return err
		}
	}
	if primary == nil {
		return errBadImage
	}
	// Rock Ridge has the names as they were. Joliet has them nearly so.
	im := image{Bundle: b, seen: map[int64]bool{}}
	root, err := im.recordAt(startOf(primary))
	if err != nil {
		return err
	}
	if joliet != nil && !strings.HasPrefix(string(root.SystemUse), "SP") {
		im.joliet, primary = true, joliet
	}
	return im.addFolder(ctx, "", primary)
}

// decodeRecord checks the lengths that the library takes on trust.
func decodeRecord(data []byte) (*iso9660.DirectoryEntry, error) {
	const fixed, longestName = 33, 220
	length := int(data[0])
	if length <= fixed || length > len(data) || data[32] > longestName || fixed+int(data[32]) > length {
		return nil, errBadImage
	}
	data = append(slices.Clone(data[:length]), 0)
	if fixed+int(data[32]|1) > length { // The padding after the name is missing.
		data[0]++
	}
	record := new(iso9660.DirectoryEntry)
	if err := record.UnmarshalBinary(data); err != nil || record.ExtentLocation < 0 {
		return nil, errBadImage
	}
	return record, nil
}

func (im image) recordAt(offset int64) (*iso9660.DirectoryEntry, error) {
	data := make([]byte, 255)
	if _, err := (exact{im}).ReadAt(data, offset); err != nil {
		return nil, err
	}
	return decodeRecord(data)
}

// startOf returns where the content starts, after any extended attribute record.
func startOf(record *iso9660.DirectoryEntry) int64 {
	return (int64(record.ExtentLocation) + int64(record.ExtendedAtributeRecordLength)) * sector
}

func (im image) addFolder(ctx context.Context, dir string, folder *iso9660.DirectoryEntry) error {
	if im.seen[startOf(folder)] {
		return fmt.Errorf("%w: the folder %s holds itself", errBadImage, dir)
	}
	im.seen[startOf(folder)] = true
	var parts extents
	data := make([]byte, sector)
	for at := int64(0); at < int64(folder.ExtentLength) && ctx.Err() == nil; at += sector {
		if _, err := (exact{im}).ReadAt(data, startOf(folder)+at); err != nil {
			return err
		}
		for rest := data; len(rest) > 0 && rest[0] != 0; rest = rest[rest[0]:] {
			record, err := decodeRecord(rest)
			if err != nil {
				return err
			}
			if record.Identifier == "\x00" || record.Identifier == "\x01" || record.FileFlags&isoAssociated != 0 {
				continue
			}
			parts = append(parts, io.NewSectionReader(im, startOf(record), int64(record.ExtentLength)))
			if record.FileFlags&isoContinued != 0 {
				continue
			}
			if err := im.addRecord(ctx, dir, record, parts); err != nil {
				return err
			}
			parts = nil
		}
	}
	return ctx.Err()
}

func (im image) addRecord(ctx context.Context, dir string, record *iso9660.DirectoryEntry, parts extents) error {
	extra, err := im.rockRidge(record.SystemUse)
	if err != nil {
		return err
	}
	name := filename.Join(dir, im.nameOf(record, extra))
	isFolder := record.FileFlags&isoFolder != 0
	switch {
	case extra.moved: // It is met again, where it belongs.
		return nil
	case extra.link != "":
		return im.add(name, symlink(name, extra.link))
	case extra.child > 0:
		record, err = im.recordAt(extra.child)
		isFolder = true
	case record.InterleaveGap != 0:
		err = fmt.Errorf("%s is interleaved, which is not read", name)
	case record.ExtentLength > 0 && startOf(record)+int64(record.ExtentLength) > im.size:
		err = errCut
	}
	if err != nil {
		return err
	}
	if !isFolder {
		return im.add(name, &node{size: parts.size(), open: stored(parts, 0)})
	}
	if _, inside := cleanName(name); !inside {
		return im.add(name, &node{})
	}
	if err := im.add(name, &node{mode: fs.ModeDir}); err != nil {
		return err
	}
	return im.addFolder(ctx, name, record)
}

// nameOf drops the version, as a system does that mounts the disc.
func (im image) nameOf(record *iso9660.DirectoryEntry, extra rockRidge) string {
	name := record.Identifier
	if extra.name != "" {
		return extra.name
	}
	if im.joliet {
		units := make([]uint16, len(name)/2)
		for i := range units {
			units[i] = uint16(name[2*i])<<8 | uint16(name[2*i+1])
		}
		name = string(utf16.Decode(units))
	}
	name, _, _ = strings.Cut(name, ";")
	return strings.TrimSuffix(name, ".")
}

// rockRidge is what the extension of that name adds to a record.
type rockRidge struct {
	name, link string
	child      int64 // the offset of a folder that was moved from here, as it lay too deep
	moved      bool  // this is such a folder
}

func (im image) rockRidge(area []byte) (extra rockRidge, err error) {
	const maxAreas = 32
	for areas := 0; len(area) > 0 && areas < maxAreas; areas++ {
		var next []byte
		for len(area) >= 4 && area[2] >= 4 && int(area[2]) <= len(area) {
			entry := iso9660.SystemUseEntry(area[:area[2]])
			data := entry.Data()
			number := func(i int) int64 { return int64(binary.LittleEndian.Uint32(data[8*i:])) }
			switch kind := entry.Type(); {
			case kind == "NM" && len(data) > 0:
				extra.name += string(data[1:])
			case kind == "SL" && len(data) > 0:
				extra.link += linkText(data[1:])
			case kind == "CL" && len(data) >= 8:
				extra.child = number(0) * sector
			case kind == "RE":
				extra.moved = true
			case kind == "CE" && len(data) >= 24:
				next = make([]byte, min(number(2), sector))
				if _, err := (exact{im}).ReadAt(next, number(0)*sector+number(1)); err != nil {
					return extra, err
				}
			}
			area = area[len(entry):]
		}
		area = next
	}
	return extra, nil
}

// linkText joins the components of a symbolic link.
func linkText(components []byte) (text string) {
	const continued, current, parent, root = 1, 2, 4, 8
	for len(components) >= 2 && 2+int(components[1]) <= len(components) {
		flags, end := components[0], 2+int(components[1])
		text += map[byte]string{current: ".", parent: "..", root: ""}[flags] + string(components[2:end])
		if flags != continued {
			text += "/"
		}
		components = components[end:]
	}
	return text
}

// extents are the parts of a file, which has several if it passes 4 GiB.
type extents []*io.SectionReader

func (e extents) size() (size int64) {
	for _, part := range e {
		size += part.Size()
	}
	return size
}

func (e extents) ReadAt(buffer []byte, offset int64) (done int, _ error) {
	for _, part := range e {
		if offset < part.Size() && done < len(buffer) {
			want := int(min(int64(len(buffer)-done), part.Size()-offset))
			n, err := exact{part}.ReadAt(buffer[done:done+want], offset)
			done += n
			if err != nil {
				return done, err
			}
		}
		offset = max(offset-part.Size(), 0)
	}
	if done < len(buffer) {
		return done, io.EOF
	}
	return done, nil
}
