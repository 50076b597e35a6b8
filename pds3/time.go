package pds3

import (
	"strings"
	"time"
)

// Time returns the value as an instant in UTC. It reads calendar and
// day-of-year dates cut anywhere on the right, down to the year alone. A leap
// second is clamped to 59.999. It reports false for a null, and for a date that
// does not exist.
func (v Value) Time() (time.Time, bool) {
	s := timeScanner{rest: v.scalar()}
	day, whole := s.date()
	if whole && s.rest != "" && s.accept("Tt _-\r\n") {
		s.rest = trimBlanks(s.rest)
		if s.rest != "" {
			day = day.Add(s.clock())
			day = day.Add(-s.zone())
		}
	}
	s.accept("Zz")
	if s.bad || s.rest != "" || day.Year() < 1 || day.Year() > 9999 {
		return time.Time{}, false
	}
	return day, true
}

type timeScanner struct {
	rest string
	bad  bool
}

// accept consumes one byte if it is among those given.
func (s *timeScanner) accept(among string) bool {
	if s.rest == "" || strings.IndexByte(among, s.rest[0]) < 0 {
		return false
	}
	s.rest = s.rest[1:]
	return true
}

// digits counts the digits that come next.
func (s *timeScanner) digits() int {
	n := 0
	for n < len(s.rest) && isDigit(s.rest[n]) {
		n++
	}
	return n
}

// number consumes a number of up to width digits, from low to high.
func (s *timeScanner) number(width, low, high int) int {
	width = min(width, s.digits())
	n := 0
	for _, digit := range s.rest[:width] {
		n = n*10 + int(digit-'0')
	}
	s.rest = s.rest[width:]
	s.bad = s.bad || width == 0 || n < low || n > high
	return n
}

// date consumes a date, and reports whether it goes down to the day.
func (s *timeScanner) date() (date time.Time, whole bool) {
	s.bad = s.digits() != 4
	year, month, day := s.number(4, 1, 9999), 1, 1
	if s.accept("-/") {
		if s.digits() == 3 {
			date = time.Date(year, 1, s.number(3, 1, 366), 0, 0, 0, 0, time.UTC)
			s.bad = s.bad || date.Year() != year
			return date, true
		}
		month = s.month()
		whole = s.accept("-/")
		if whole {
			day = s.number(2, 1, 31)
		}
	}
	date = time.Date(year, time.Month(month), day, 0, 0, 0, 0, time.UTC)
	s.bad = s.bad || date.Day() != day
	return date, whole
}

// month consumes a month's number or, as SPICE writes it, its short name.
func (s *timeScanner) month() int {
	if s.digits() == 0 && len(s.rest) >= 3 {
		for month := time.January; month <= time.December; month++ {
			if strings.EqualFold(s.rest[:3], month.String()[:3]) {
				s.rest = s.rest[3:]
				return int(month)
			}
		}
	}
	return s.number(2, 1, 12)
}

// clock consumes a time of day.
func (s *timeScanner) clock() time.Duration {
	clock := time.Duration(s.number(2, 0, 24)) * time.Hour
	if s.colon() {
		clock += time.Duration(s.number(2, 0, 59)) * time.Minute
		if s.colon() {
			clock += s.seconds()
		}
	}
	s.bad = s.bad || clock > 24*time.Hour
	return clock
}

// colon consumes a colon, or a blank in its place or in that of a leading zero.
func (s *timeScanner) colon() bool {
	found := s.accept(":")
	if len(s.rest) > 1 && isDigit(s.rest[1]) && s.accept(" ") {
		return true
	}
	return found
}

func (s *timeScanner) seconds() time.Duration {
	seconds := time.Duration(s.number(2, 0, 60)) * time.Second
	if s.accept(".") {
		for place := time.Second / 10; s.rest != "" && isDigit(s.rest[0]); place /= 10 {
			seconds += place * time.Duration(s.rest[0]-'0')
			s.rest = s.rest[1:]
		}
	}
	if seconds >= time.Minute {
		return time.Minute - time.Millisecond
	}
	return seconds
}

// zone consumes an offset from UTC, if there is one.
func (s *timeScanner) zone() time.Duration {
	if strings.EqualFold(trimBlanks(s.rest), "UTC") {
		s.rest = ""
	}
	west := strings.HasPrefix(s.rest, "-")
	if !s.accept("+-") {
		return 0
	}
	offset := time.Duration(s.number(2, 0, 14)) * time.Hour
	if s.accept(":") || s.digits() > 0 {
		offset += time.Duration(s.number(2, 0, 59)) * time.Minute
	}
	if west {
		return -offset
	}
	return offset
}
