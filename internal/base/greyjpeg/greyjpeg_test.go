package greyjpeg

import (
	"bytes"
	"image"
	"image/jpeg"
	"io"
	"math"
	"math/rand/v2"
	"testing"
)

func scene(width, height int, level func(x, y int) uint8) *image.Gray {
	m := image.NewGray(image.Rect(0, 0, width, height))
	for i := range m.Pix {
		m.Pix[i] = level(i%width, i/width)
	}
	return m
}

func waves(x, y int) uint8 { return uint8(128 + 100*math.Sin(float64(x*y)/900) + float64(x*x*y%23)) }

// loss is the root mean square of what a file differs by from an image.
func loss(t *testing.T, file []byte, m *image.Gray) float64 {
	t.Helper()
	decoded, err := jpeg.Decode(bytes.NewReader(file))
	if err != nil || decoded.Bounds() != m.Rect {
		t.Fatalf("an image of %v cannot be read back: %v", m.Rect, err)
	}
	sum := 0.0
	for i, level := range m.Pix {
		sum += math.Pow(float64(decoded.(*image.Gray).GrayAt(i%m.Stride, i/m.Stride).Y)-float64(level), 2)
	}
	return math.Sqrt(sum / float64(len(m.Pix)))
}

func TestItLosesNoMoreThanTheStandardLibrary(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for name, level := range map[string]func(x, y int) uint8{
		"waves":   waves,
		"noise":   func(int, int) uint8 { return uint8(random.IntN(256)) },
		"checks":  func(x, y int) uint8 { return uint8((x + y) % 2 * 255) },
		"squares": func(x, y int) uint8 { return uint8((x/8 + y/8) % 2 * 255) },
	} {
		for _, size := range []image.Point{{1, 1}, {512, 3}, {13, 300}, {64, 64}} {
			for _, quality := range []int{30, 80, 90} {
				m := scene(size.X, size.Y, level)
				var standard bytes.Buffer
				jpeg.Encode(&standard, m, &jpeg.Options{Quality: quality})
				ours := New(quality).Encode(m)
				got, want := loss(t, ours, m), loss(t, standard.Bytes(), m)
				if got > 1.05*want+0.5 || len(ours) > standard.Len()*105/100 {
					t.Errorf("%s of %v at %d: a loss of %.2f in %d bytes, against %.2f in %d",
						name, size, quality, got, len(ours), want, standard.Len())
				}
			}
		}
	}
}

func BenchmarkEncode(b *testing.B) {
	m, e := scene(512, 512, waves), New(80)
	b.Run("ours", func(b *testing.B) {
		for b.Loop() {
			e.Encode(m)
		}
	})
	b.Run("standard", func(b *testing.B) {
		for b.Loop() {
			jpeg.Encode(io.Discard, m, &jpeg.Options{Quality: 80})
		}
	})
}
