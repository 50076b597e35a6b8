package testbrowser

import _ "embed" // for the script

//go:embed layout.js
var layoutScript string

// CheckLayout fails the test if the page overflows, or has clipped or overlapping
// text, a broken image or, on a phone, a target too small for a finger.
func (b *Browser) CheckLayout() {
	b.T.Helper()
	if faults := b.Await(layoutScript).([]any); len(faults) > 0 {
		b.T.Errorf("%s: %q", b.Await("location.href"), faults)
	}
}
