package published

import "github.com/pds3stac/pds3stac/stac"

// Bounds returns the box of an extent, or nil. Where the first box goes all the way
// round only because two halves meet at 180 degrees, it returns them joined.
func Bounds(extent stac.Extent) []float64 {
	boxes := extent.BBoxes
	if len(boxes) == 0 {
		return nil
	}
	if len(boxes) != 3 || len(boxes[0]) != 4 || len(boxes[1]) != 4 || len(boxes[2]) != 4 {
		return boxes[0]
	}
	overall, western, eastern := boxes[0], boxes[1], boxes[2]
	if western[2] != 180 || eastern[0] != -180 || western[0] <= eastern[2] {
		return overall
	}
	return []float64{western[0], overall[1], eastern[2], overall[3]}
}
