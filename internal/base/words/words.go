// Package words writes counts for people to read.
package words

import (
	"fmt"
	"strconv"
)

// Count writes a number with its noun: "1 item", "12345 items".
func Count(n int, noun string) string { return strconv.Itoa(n) + " " + plural(n, noun) }

// GroupedCount is [Count] with commas between the thousands: "12,345 items".
func GroupedCount(n int, noun string) string { return Grouped(n) + " " + plural(n, noun) }

// Grouped writes 12345 as "12,345".
func Grouped(n int) string {
	if n < 1000 {
		return strconv.Itoa(n)
	}
	return fmt.Sprintf("%s,%03d", Grouped(n/1000), n%1000)
}

func plural(n int, noun string) string {
	if n == 1 {
		return noun
	}
	return noun + "s"
}
