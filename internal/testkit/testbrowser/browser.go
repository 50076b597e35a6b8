// Package testbrowser drives a headless browser, for tests of pages. A test is
// skipped where the browser is not installed.
package testbrowser

import (
	"fmt"
	"testing"
	"time"
)

// patience bounds each wait, generously, for a busy machine.
const patience = time.Minute

// An Object is a JSON object in a browser's protocol.
type Object = map[string]any

// await returns an expression's value once the page has loaded and it is truthy.
func await(t testing.TB, evaluate func(script string) any, expression string) any {
	t.Helper()
	script := `((($, $$) => document.readyState === "complete" && (` + expression + `) || false)(` +
		`(s) => document.querySelector(s), (s) => [...document.querySelectorAll(s)]))`
	for start := time.Now(); time.Since(start) < patience; {
		if value := evaluate(script); value != nil && value != false {
			return value
		}
		time.Sleep(min(3*time.Millisecond+time.Since(start)/10, 50*time.Millisecond))
	}
	t.Fatalf("never true: %s", expression)
	return nil
}

// A Point is a place in the window, in CSS pixels.
type Point struct{ X, Y float64 }

// locate scrolls an element into view, and returns the point at these fractions of its width and height.
func locate(await func(string) any, selector string, across, down float64) Point {
	box := await(fmt.Sprintf(`$(%q).scrollIntoView({block: "center"}), $(%[1]q).getClientRects()[0].toJSON()`,
		selector)).(Object)
	return Point{
		X: box["x"].(float64) + box["width"].(float64)*across,
		Y: box["y"].(float64) + box["height"].(float64)*down,
	}
}

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
