// Package storage reads trees of files, wherever they are kept.
//
// A [Storage] is the little that each kind of keeping must provide. [Locate]
// turns what a user names into a [Place] in one, and a [View] adds what archives
// need on top: names in any letter case, and listings that are read once.
package storage

import (
	"context"
	"errors"
	"io/fs"
	"strconv"
	"time"

	"github.com/pds3stac/pds3stac/internal/base/rawfile"
)

// A Storage is a tree of files. Names are slash paths, spelled as its listings
// spell them, and the root is "". It is safe for concurrent use.
//
// An error matches [fs.ErrNotExist] only if the name is known to be absent. Any
// other error is a failure to read, and says nothing of what is there.
type Storage interface {
	// List returns the entries of a folder in any order. If it fails part way, it
	// returns those that it has with the error.
	List(ctx context.Context, dir string) ([]Entry, error)
	// Stat describes a file or folder.
	Stat(ctx context.Context, name string) (Info, error)
	// Folder prepares to describe many files of one folder, as cheaply as may be.
	Folder(ctx context.Context, dir string) Folder
	// Open opens a file. The context also governs the reading of it.
	Open(ctx context.Context, name string) (File, error)
	// Sub returns the tree under a folder. No link leads out of it unless the
	// user has allowed that.
	Sub(dir string) Storage
	// Location returns the absolute path or URL by which users know a name.
	Location(name string) string
}

// A Folder describes the files that its listing has shown. Where asking would cost
// a request for each, it answers from the listing: the size may then be -1, and the
// token tells only whether the file may have changed.
type Folder interface {
	Stat(base string) (Info, error)
	Close()
}

// A FolderFunc is a [Folder] that holds nothing open.
type FolderFunc func(base string) (Info, error)

// Stat implements [Folder].
func (f FolderFunc) Stat(base string) (Info, error) { return f(base) }

// Close implements [Folder].
func (FolderFunc) Close() {}

// A linked storage can reach one file by several names.
type linked interface {
	// resolve returns where a name leads.
	resolve(name string) Place
	// admit lets the links on the way to a name be followed wherever they lead,
	// and reports whether there are any.
	admit(name string) bool
}

// A File can be read from its start, and by ranges.
type File = rawfile.File

// Info describes a file or folder.
type Info interface {
	fs.FileInfo
	// Token changes when the content does. Digests are kept under it from one
	// release to the next, so its form must stay.
	Token() string
}

// timedInfo tells a change by the size and the time of a file.
type timedInfo struct{ fs.FileInfo }

func timed(info fs.FileInfo, err error) (Info, error) {
	if err != nil {
		return nil, err
	}
	return timedInfo{info}, nil
}

func (i timedInfo) Token() string {
	token := strconv.AppendInt(make([]byte, 0, 64), i.Size(), 10)
	token = append(token, ' ')
	return string(strconv.AppendInt(token, i.ModTime().UnixNano(), 10))
}

// NewInfo describes a file, or with [fs.ModeDir] a folder, of a storage that keeps
// no times.
func NewInfo(base string, size int64, mode fs.FileMode, token string) Info {
	return plainInfo{base, token, size, mode}
}

type plainInfo struct {
	name, token string
	size        int64
	mode        fs.FileMode
}

func (i plainInfo) Name() string       { return i.name }
func (i plainInfo) Size() int64        { return i.size }
func (i plainInfo) Mode() fs.FileMode  { return i.mode }
func (i plainInfo) ModTime() time.Time { return time.Time{} }
func (i plainInfo) IsDir() bool        { return i.mode.IsDir() }
func (i plainInfo) Sys() any           { return nil }
func (i plainInfo) Token() string      { return i.token }

// An Entry is a name in a folder.
type Entry struct {
	Name    string
	IsDir   bool
	Refusal Refusal
	AliasOf *string // for a link to another folder of the same tree, that folder
}

// IsFile reports whether the entry is a file that may be opened.
func (e Entry) IsFile() bool { return !e.IsDir && e.Refusal == Accepted }

// IsFolder reports whether the entry is a folder that a walk should enter.
func (e Entry) IsFolder() bool { return e.IsDir && e.Refusal == Accepted && e.AliasOf == nil }

// A Refusal says why an entry is never opened.
type Refusal uint8

// The refusals.
const (
	Accepted    Refusal = iota
	LinkOutside         // it leads out of the tree
	LinkBroken          // it leads to nothing
	LinkLoop            // it leads to a folder that holds it
	SpecialFile         // a pipe, a socket or a device
)

func entryOf(name string, mode fs.FileMode) Entry {
	e := Entry{Name: name, IsDir: mode.IsDir()}
	if mode&(fs.ModeSymlink|fs.ModeNamedPipe|fs.ModeSocket|fs.ModeDevice) != 0 {
		e.Refusal = SpecialFile
	}
	return e
}

// MaxDepth is how many folders deep a server or a bundle may go.
const MaxDepth = 64

// Cause drops the path from an error, for a message that names the file itself.
func Cause(err error) error {
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		return pathErr.Err
	}
	return err
}
