package calendar

import (
	"math"
	"strconv"
	"strings"
)

const secondsPerDay = 86400

// Duration is a number of months, which is whole, and of seconds.
type Duration struct{ Months, Seconds float64 }

// ParseDuration reads a duration such as -P1Y2M3DT4H5M6.7S.
func ParseDuration(text string) (d Duration, ok bool) {
	s, sign := scanner{rest: text}, 1.0
	if s.accept("-") {
		sign = -1
	}
	if !s.accept("P") {
		return d, false
	}
	// part reads the number before a unit, if that unit is next.
	part := func(unit string) float64 {
		ahead := s
		n := ahead.digits()
		x, _ := strconv.ParseFloat(ahead.rest[:n], 64)
		if ahead.rest = ahead.rest[n:]; unit == "S" {
			x += ahead.fraction()
		}
		if ahead.failed || ahead.rest == s.rest || !ahead.accept(unit) {
			return 0
		}
		s, ok = ahead, true
		return sign * x
	}
	d.Months = 12*part("Y") + part("M")
	d.Seconds = secondsPerDay * part("D")
	if s.accept("T") {
		ok = false
		d.Seconds += 3600*part("H") + 60*part("M") + part("S")
	}
	return d, ok && s.rest == "" && d.inRange()
}

// inRange keeps every sum of a date and a duration within what time.Time holds. NaN is not in range.
func (d Duration) inRange() bool {
	return math.Abs(d.Months) <= maxYear && math.Abs(d.Seconds) <= maxYear*secondsPerDay
}

// Plus adds two durations.
func (d Duration) Plus(e Duration) Duration {
	return Duration{d.Months + e.Months, d.Seconds + e.Seconds}
}

// String is empty for a duration that cannot be written, as when its parts have opposite signs.
func (d Duration) String() string {
	switch {
	case !d.inRange() || d.Months*d.Seconds < 0:
		return ""
	case d == Duration{}:
		return "P0D"
	case d.Months < 0 || d.Seconds < 0:
		return "-" + Duration{-d.Months, -d.Seconds}.String()
	}
	part := func(x float64, unit string) string {
		digits := strings.TrimSuffix(strings.TrimRight(strconv.FormatFloat(x, 'f', 9, 64), "0"), ".")
		if digits == "0" || digits == "-0" {
			return ""
		}
		return digits + unit
	}
	inDay := math.Mod(d.Seconds, secondsPerDay)
	text := "P" + part(math.Floor(d.Months/12), "Y") + part(math.Mod(d.Months, 12), "M") + part(math.Floor(d.Seconds/secondsPerDay), "D") +
		"T" + part(math.Floor(inDay/3600), "H") + part(math.Floor(math.Mod(inDay, 3600)/60), "M") + part(math.Mod(inDay, 60), "S")
	return strings.TrimSuffix(text, "T")
}
