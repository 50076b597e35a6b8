package process

import (
	"archive/zip"
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"

	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/internal/base/atomicfile"
	"github.com/pds3stac/pds3stac/internal/base/multihash"
	"github.com/pds3stac/pds3stac/internal/storage"
)

const (
	// itemFile is the name of the STAC item in a zip.
	itemFile = "item.json"
	// maxOutputs is the most files and folders that a command may write.
	maxOutputs = 10_000
)

// zipTime dates every member, so that the same outputs give the same zip.
var zipTime = time.Date(1980, time.January, 2, 0, 0, 0, 0, time.UTC)

// An output is a file that a command has written.
type output struct {
	name     string // a slash path in the zip
	size     int64
	checksum string // a multihash
}

func unusable(format string, args ...any) error {
	return refusal{diag.Errorf("process-output-unusable", "", 0, format, args...)}
}

// listOutputs returns the names of the files in a command's folder, in order. It follows no link,
// and refuses what it could only leave out. said is what the command printed, for a message.
func listOutputs(dir *os.Root, said string) (names []string, err error) {
	entries, hasContent := 0, false
	err = fs.WalkDir(dir.FS(), ".", func(name string, entry fs.DirEntry, err error) error {
		switch {
		case !isSafeName(name):
			return unusable("the command wrote %q, a name that is not safe in a zip", name)
		case err != nil:
			return unusable("the command's folder %q cannot be read: %v", name, storage.Cause(err))
		case entries > maxOutputs:
			return unusable("the command wrote more than %d files and folders", maxOutputs)
		case strings.EqualFold(name, itemFile):
			return unusable("the command wrote %q, which is the name of the zip's STAC item", name)
		case !entry.IsDir() && !entry.Type().IsRegular():
			return unusable("the command wrote %q, which is a link or a special file", name)
		}
		entries++
		if entry.IsDir() {
			return nil
		}
		info, err := entry.Info()
		hasContent = hasContent || err == nil && info.Size() > 0
		names = append(names, name)
		return nil
	})
	if err == nil && !hasContent {
		return nil, refusal{diag.Errorf("process-no-output", "", 0,
			"the command ended well, but wrote no file with any content%s", said)}
	}
	return names, err
}

func isSafeName(name string) bool {
	return utf8.ValidString(name) && !strings.Contains(name, `\`) && !strings.ContainsFunc(name, unicode.IsControl)
}

// pack writes a zip of the named files, and of the item that describes them.
func pack(ctx context.Context, file string, dir *os.Root, names []string, made derivation) error {
	return atomicfile.Write(file, func(w io.Writer) error {
		archive := zip.NewWriter(w)
		var outputs []output
		for _, name := range names {
			added, err := addOutput(ctx, archive, dir, name)
			if err != nil {
				return err
			}
			outputs = append(outputs, added)
		}
		item, err := made.describe(outputs)
		if err != nil {
			return err
		}
		member, err := addMember(archive, itemFile)
		if err != nil {
			return err
		}
		_, err = member.Write(item)
		return errors.Join(err, archive.Close())
	})
}

// addOutput measures the very bytes that it packs.
func addOutput(ctx context.Context, archive *zip.Writer, dir *os.Root, name string) (output, error) {
	file, err := dir.Open(name)
	if err != nil {
		return output{}, unusable("the command's file %q cannot be read: %v", name, storage.Cause(err))
	}
	defer file.Close()
	member, err := addMember(archive, name)
	if err != nil {
		return output{}, err
	}
	digest := sha256.New()
	size, err := storage.Copy(ctx, io.MultiWriter(member, digest), file)
	return output{name, size, fmt.Sprintf("%s%x", multihash.SHA256Prefix, digest.Sum(nil))}, err
}

func addMember(archive *zip.Writer, name string) (io.Writer, error) {
	header := &zip.FileHeader{Name: name, Method: zip.Deflate, Modified: zipTime}
	header.SetMode(0o644)
	return archive.CreateHeader(header)
}
