package raster

import (
	"bytes"
	"regexp"
	"strconv"
	"strings"
)

const (
	fitsBlock = 2880
	fitsCard  = 80

	// headBytes is enough to tell a file's format, and holds the system items of a VICAR header.
	headBytes = fitsBlock
	// maxHeaderBytes bounds the search for the end of a FITS header.
	maxHeaderBytes = 200 * fitsBlock
)

// A header is what VICAR or FITS puts before the pixels. The zero value is none.
type header struct {
	length int64
	prefix int64 // of each line, in bytes
	isFITS bool
	zero   float64 // FITS's BZERO, which was taken off each sample
}

var vicarItem = regexp.MustCompile(`\b(LBLSIZE|RECSIZE|NLB|NBB) *= *(\d{1,9})\b`)

// readHeader measures the header of a file, for a label that points at the file as a whole.
func readHeader(f *file, head []byte) (header, error) {
	switch {
	case bytes.HasPrefix(head, []byte("LBLSIZE")):
		items := map[string]int64{}
		for _, match := range vicarItem.FindAllSubmatch(head[:min(len(head), 1024)], -1) {
			if _, seen := items[string(match[1])]; !seen {
				items[string(match[1])], _ = strconv.ParseInt(string(match[2]), 10, 64)
			}
		}
		return header{length: items["LBLSIZE"] + items["NLB"]*items["RECSIZE"], prefix: items["NBB"]}, nil
	case bytes.HasPrefix(head, []byte("SIMPLE  =")):
		return readFITSHeader(f)
	}
	return header{}, nil
}

func readFITSHeader(f *file) (header, error) {
	const blocks = 8 // at one read
	h := header{isFITS: true}
	for at := int64(0); at < min(f.size, maxHeaderBytes); at += blocks * fitsBlock {
		cards, err := f.read(at, min(blocks*fitsBlock, f.size-at))
		if err != nil {
			return header{}, err
		}
		for i := 0; i < len(cards); i += fitsCard {
			card := string(cards[i:min(i+fitsCard, len(cards))])
			if value, isZero := strings.CutPrefix(card, "BZERO   ="); isZero {
				value, _, _ = strings.Cut(strings.Replace(value, "D", "E", 1), "/")
				h.zero, _ = strconv.ParseFloat(strings.TrimSpace(value), 64)
			}
			if strings.HasPrefix(card, "END     ") {
				h.length = at + int64(i/fitsBlock+1)*fitsBlock
				return h, nil
			}
		}
	}
	return header{}, f.damaged("its FITS header has no END")
}
