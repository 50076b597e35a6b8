package pds3

import (
	"testing"
	"time"
)

func valueOf(t *testing.T, source string) Value {
	v, _ := mustRead(t, "A = "+source).Get("A")
	return v
}

func TestText(t *testing.T) {
	v := valueOf(t, "\" MRO-M- \r\n\r\n   CTX  2\"")
	if v.Text() != "MRO-M- CTX  2" || v.ID() != "MRO-M-CTX  2" {
		t.Errorf("got %q and %q", v.Text(), v.ID())
	}
	if got := showValue(Value{Items: valueOf(t, "((1, 2 <M>), 3) <KM>").List()}); got != "(1<KM>|2<M>|3<KM>)" {
		t.Errorf("got %s", got)
	}
	if got := showValue(Scalar(" 5 <KM>")); got != "5<KM>" {
		t.Errorf("got %s", got)
	}
}

func TestNull(t *testing.T) {
	for _, source := range []string{
		`""`, "N/A", `"unk"`, "'NULL'", "TBD <S>", "-1.E32", "1e+32", "-2147483648", "999.999", "0000-00-00", "{}",
		"(N/A, UNK)",
	} {
		if !valueOf(t, source).Null() {
			t.Errorf("%s is not null", source)
		}
	}
	for _, source := range []string{"0", "NA", "NONE", "32767", `"1E32"`, `"2147483647"`, "1.E-32", "(N/A, 1)"} {
		if valueOf(t, source).Null() {
			t.Errorf("%s is null", source)
		}
	}
}

func TestNumbers(t *testing.T) {
	for source, want := range map[string]float64{
		"123.": 123, "-.99": -.99, "-1.E-3": -.001, "31459e1": 314590, "1.0D3": 1000, "0010": 10, "+7 <KM>": 7,
		"16#4B#": 75, "16#-4B#": -75, "-2#11#": -3, `" 2.5 "`: 2.5, "(4)": 4,
	} {
		v := valueOf(t, source)
		if got, ok := v.Float(); !ok || got != want {
			t.Errorf("%s: got %v, %v", source, got, ok)
		}
		if got, ok := v.Int(); ok != (want == float64(int(want))) || ok && float64(got) != want {
			t.Errorf("%s as an integer: got %v, %v", source, got, ok)
		}
	}
	for _, source := range []string{
		"INF", "NaN", "0X1P2", "1_000", "1E999", "N/A", "-1.E32", `"-1.E32"`, "(1, 2)", "2004-01", "17#1#", "2#12#",
		"E5", ".",
	} {
		if got, ok := valueOf(t, source).Float(); ok {
			t.Errorf("%s: got %v", source, got)
		}
	}
	if got, _ := Scalar("9007199254740993").Int(); got != 9007199254740993 {
		t.Errorf("got %d", got)
	}
}

func TestTime(t *testing.T) {
	for _, c := range [][2]string{
		{"1998", "1998-01-01T00:00:00Z"},
		{"1998-12", "1998-12-01T00:00:00Z"},
		{"1998-12-01T23", "1998-12-01T23:00:00Z"},
		{"1998-12-01T23:59Z", "1998-12-01T23:59:00Z"},
		{"1998-12-01Z", "1998-12-01T00:00:00Z"},
		{"2004-366T01:02:03.5z", "2004-12-31T01:02:03.5Z"},
		{"2004-060", "2004-02-29T00:00:00Z"},
		{"2008-1-5T10:28:2", "2008-01-05T10:28:02Z"},
		{"2009-06-30 12:00:01.1234567891", "2009-06-30T12:00:01.123456789Z"},
		{"1995-11-17T08 23 57.0", "1995-11-17T08:23:57Z"},
		{"1995-341T22: 8: 3", "1995-12-07T22:08:03Z"},
		{"1979/07/09-10:00", "1979-07-09T10:00:00Z"},
		{"2005-JAN-14 10:00:00 UTC", "2005-01-14T10:00:00Z"},
		{"2016-12-31T23:59:60.5", "2016-12-31T23:59:59.999Z"},
		{"2016-12-31T24:00:00", "2017-01-01T00:00:00Z"},
		{"2001-01-01T01:00:00+02:30", "2000-12-31T22:30:00Z"},
		{"2001-01-01T01:00-7", "2001-01-01T08:00:00Z"},
		{"2003-366", ""}, {"2003-02-29", ""}, {"2003-13-01", ""}, {"2003-01-01T24:01", ""}, {"2003-01-01T10:61", ""},
		{"0000-00-00", ""}, {"-466", ""}, {"12:30:23", ""}, {"19981", ""}, {"1998.5", ""}, {"UNK", ""}, {"9999-12-31T24", ""},
	} {
		got := ""
		if at, ok := Scalar(c[0]).Time(); ok {
			got = at.Format(time.RFC3339Nano)
		}
		if got != c[1] {
			t.Errorf("%s: got %q, want %q", c[0], got, c[1])
		}
	}
}
