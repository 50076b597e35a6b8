package raster

import (
	"bytes"
	"encoding/binary"
	"errors"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"

	"golang.org/x/sync/semaphore"

	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/internal/storage"
)

const (
	openJPEG = "opj_decompress"

	jp2Signature        = "\x00\x00\x00\x0cjP  \r\n\x87\n"
	codestreamSignature = "\xff\x4f\xff\x51"
)

// decompressing bounds the decoders that run at once, since each may hold its whole file.
var decompressing = semaphore.NewWeighted(2)

// HasOpenJPEG reports whether JPEG 2000 can be decoded on this machine.
func HasOpenJPEG() bool {
	_, err := exec.LookPath(openJPEG)
	return err == nil
}

func isJPEG2000(head []byte) bool {
	return bytes.HasPrefix(head, []byte(jp2Signature)) || bytes.HasPrefix(head, []byte(codestreamSignature))
}

// A codestream is what the main header of JPEG 2000 says.
type codestream struct {
	left, top, right, bottom int64
	components               int64
	kind                     kind // of the samples that OpenJPEG writes
	halvings                 int  // how often the resolution can be halved
	isBare                   bool // no JP2 boxes surround it
}

// size returns the samples and lines that are left after some halvings.
func (c codestream) size(halvings int) (samples, lines int64) {
	halved := func(n int64) int64 { return (n + 1<<halvings - 1) >> halvings }
	return halved(c.right) - halved(c.left), halved(c.bottom) - halved(c.top)
}

// openJPEG2000 has OpenJPEG write the samples to a temporary file, and opens that.
func (r *Raster) openJPEG2000(f *file, dir string, side int) error {
	if !HasOpenJPEG() {
		return diag.Warnf("picture-needs-openjpeg", f.name, 0,
			"no picture is made of it, since JPEG 2000 needs OpenJPEG's %s, which is not on the PATH", openJPEG).
			WithHint("install it (libopenjp2-tools on Debian) and convert again")
	}
	c, err := readCodestream(f)
	if err != nil {
		return err
	}
	halvings := 0
	for side > 0 && halvings < c.halvings && max(c.right-c.left, c.bottom-c.top)>>(halvings+1) >= int64(side) {
		halvings++
	}
	samples, lines := c.size(halvings)
	if samples < 1 || lines < 1 {
		return f.damaged("it has no pixels")
	}
	if longer := max(samples, lines); longer > maxSamples {
		return tooLarge(f.name, 0, "pixels a side at the lowest resolution", longer, maxSamples)
	}
	if all := samples * lines * c.components; all > maxDecoded {
		return tooLarge(f.name, 0, "samples at the lowest resolution", all, maxDecoded)
	}

	scratch, err := os.MkdirTemp("", "pds3stac-")
	if err != nil {
		return unreadable(f.name, err)
	}
	r.close = func() {
		f.close()
		os.RemoveAll(scratch)
	}
	if err := decompress(f, dir, scratch, c, halvings); err != nil {
		return err
	}
	raw, err := openFile(f.ctx, os.DirFS(scratch), "out.rawl")
	if err != nil {
		return f.damaged(openJPEG + " wrote no samples")
	}
	f.close()
	f.close, raw.name = raw.close, f.name

	size := int64(c.kind.bytes)
	l := layout{kind: c.kind, samples: axis{samples, size}, lines: axis{lines, samples * size}}
	l.bands.step = lines * samples * size
	l.bands.count = raw.size / l.bands.step // A palette makes three bands of one.
	if l.bands.count == 0 || l.end() != raw.size {
		return f.damaged(openJPEG + " wrote another number of samples than the header states")
	}
	r.useLayout(raw, l, newConverter(l.kind, r.Object()))
	return nil
}

// decompress writes out.rawl in the scratch folder: band after band, low byte first.
func decompress(f *file, dir, scratch string, c codestream, halvings int) error {
	if err := decompressing.Acquire(f.ctx, 1); err != nil {
		return err
	}
	defer decompressing.Release(1)

	// OpenJPEG goes by the extension, and can only read a file on disk.
	input := filepath.Join(scratch, "in.jp2")
	if c.isBare {
		input = filepath.Join(scratch, "in.j2k")
	}
	if dir == "" || os.Symlink(filepath.Join(dir, filepath.FromSlash(f.name)), input) != nil {
		if err := f.copyTo(input); err != nil {
			return unreadable(f.name, err)
		}
	}
	command := exec.CommandContext(f.ctx, openJPEG, "-i", filepath.Base(input), "-o", "out.rawl",
		"-r", strconv.Itoa(halvings))
	command.Dir = scratch
	output, err := command.CombinedOutput()
	exit, hasRun := errors.AsType[*exec.ExitError](err)
	switch {
	case f.ctx.Err() != nil:
		return f.ctx.Err()
	case hasRun && exit.Exited():
		_, complaint, _ := strings.Cut(string(output), "[ERROR] ")
		complaint, _, _ = strings.Cut(complaint, "\n")
		return f.damaged(strings.TrimSpace(openJPEG + " cannot decode it. " + complaint))
	case err != nil:
		return unreadable(f.name, errors.New(openJPEG+": "+err.Error()))
	}
	return nil
}

func (f *file) copyTo(path string) error {
	copied, err := os.Create(path)
	if err != nil {
		return err
	}
	_, err = storage.Copy(f.ctx, copied, io.NewSectionReader(f.from, 0, f.size))
	return errors.Join(err, copied.Close())
}

// readCodestream passes the boxes of a JP2 file, and reads the markers SIZ and COD.
func readCodestream(f *file) (codestream, error) {
	const maxBoxes, boxHeader = 256, 16
	at := int64(0)
	for range maxBoxes {
		if at < 0 || at > f.size-boxHeader {
			break
		}
		box, err := f.read(at, boxHeader)
		if err != nil {
			return codestream{}, err
		}
		if bytes.HasPrefix(box, []byte(codestreamSignature)) {
			return readMarkers(f, at)
		}
		header, length := int64(8), int64(binary.BigEndian.Uint32(box))
		if length == 1 {
			header, length = 16, int64(binary.BigEndian.Uint64(box[8:]))
		}
		if string(box[4:8]) == "jp2c" {
			length = header
		}
		at += max(length, header)
	}
	return codestream{}, f.damaged("it holds no JPEG 2000 codestream")
}

func readMarkers(f *file, at int64) (c codestream, err error) {
	const siz, cod = 0xFF51, 0xFF52
	data, err := f.read(at+2, min(f.size-at-2, 128<<10))
	if err != nil {
		return c, err
	}
	c.isBare = at == 0
	for big := binary.BigEndian; len(data) >= 4; {
		marker, end := big.Uint16(data), min(2+int(big.Uint16(data[2:])), len(data))
		switch body := data[min(4, end):end]; {
		case marker == siz && len(body) >= 39:
			word := func(at int) int64 { return int64(big.Uint32(body[at:])) }
			c.right, c.bottom, c.left, c.top = word(2), word(6), word(10), word(14)
			c.components = int64(big.Uint16(body[34:]))
			c.kind = kind{bytes: int(body[36]&0x7F)/8 + 1, lowFirst: true}
			if body[36]&0x80 != 0 {
				c.kind.form = signed
			}
		case marker == cod && len(body) >= 6 && c.components > 0:
			c.halvings = min(int(body[5]), 32)
			if c.kind.bytes > 2 {
				return c, tooLarge(f.name, 0, "bytes in a JPEG 2000 sample", int64(c.kind.bytes), 2)
			}
			return c, nil
		}
		data = data[end:]
	}
	return c, f.damaged("its JPEG 2000 header is incomplete")
}
