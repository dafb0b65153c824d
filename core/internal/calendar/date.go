// Package calendar reads, writes and adds the dates and durations of XML Schema, as EXSLT's module
// dates-and-times needs them. It never looks at the clock or at the local time zone.
package calendar

import (
	"fmt"
	"math"
	"strconv"
	"strings"
	"time"
)

// Fields is a set of the parts of a date.
type Fields uint8

// The parts.
const (
	Year Fields = 1 << iota
	Month
	Day
	Clock

	WholeDate = Year | Month | Day
)

// Date is any of XML Schema's dates and times. The parts that it lacks are at their least.
type Date struct {
	Has  Fields
	Time time.Time // as it was written, but in UTC

	zoned  bool
	offset time.Duration
}

// scanner reads from the front of a text. After a failure it reads only zeros.
type scanner struct {
	rest   string
	failed bool
}

func (s *scanner) accept(prefix string) (ok bool) {
	s.rest, ok = strings.CutPrefix(s.rest, prefix)
	return ok
}

func (s *scanner) digits() int { return len(s.rest) - len(strings.TrimLeft(s.rest, "0123456789")) }

// number reads a prefix and then so many digits, whose value must not pass most.
func (s *scanner) number(prefix string, width, most int) int {
	if s.accept(prefix) && s.digits() == width {
		if n, err := strconv.Atoi(s.rest[:width]); err == nil && n <= most {
			s.rest = s.rest[width:]
			return n
		}
	}
	s.failed = true
	return 0
}

func (s *scanner) fraction() float64 {
	if !s.accept(".") {
		return 0
	}
	n := s.digits()
	x, _ := strconv.ParseFloat("0."+s.rest[:n], 64)
	s.rest, s.failed = s.rest[n:], s.failed || n == 0
	return x
}

const maxYear = 999_999_999

// ParseDate reads a dateTime, date, time, gYearMonth, gYear, gMonthDay, gMonth or gDay.
func ParseDate(text string) (d Date, ok bool) {
	d.parseZone(&text)
	s := scanner{rest: text}
	year, month, day := 2000, 1, 1 // a leap year, so that --02-29 is a day
	switch {
	case len(text) > 2 && text[2] == ':':
		s.rest = "T" + text
	case s.accept("---"):
		d.Has, day = Day, s.number("", 2, 31)
	case s.accept("--"):
		if d.Has, month = Month, s.number("", 2, 12); !s.accept("--") && s.rest != "" {
			d.Has, day = Month|Day, s.number("-", 2, 31)
		}
	default:
		negative := s.accept("-")
		d.Has, year = Year, s.number("", max(s.digits(), 4), maxYear)
		if s.failed = s.failed || year == 0; negative {
			year = 1 - year // there is no year 0
		}
		if s.rest != "" {
			d.Has, month = Year|Month, s.number("-", 2, 12)
		}
		if s.rest != "" {
			d.Has, day = WholeDate, s.number("-", 2, 31)
		}
	}
	d.Time = time.Date(year, time.Month(month), day, 0, 0, 0, 0, time.UTC)
	ok = d.Time.Day() == day && month > 0
	if s.rest != "" && (d.Has == 0 || d.Has == WholeDate) {
		seconds := s.number("T", 2, 23)*3600 + s.number(":", 2, 59)*60 + s.number(":", 2, 59)
		d.Has, d.Time = d.Has|Clock, d.Time.Add(inSeconds(float64(seconds)+s.fraction()))
	}
	return d, ok && !s.failed && s.rest == ""
}

func inSeconds(x float64) time.Duration { return time.Duration(math.Round(x * float64(time.Second))) }

// parseZone takes a time zone off the end of text.
func (d *Date) parseZone(text *string) {
	if *text, d.zoned = strings.CutSuffix(*text, "Z"); d.zoned {
		return
	}
	start := len(*text) - len("+00:00")
	if start < 0 {
		return
	}
	sign := (*text)[start : start+1]
	s := scanner{rest: (*text)[start:], failed: sign != "+" && sign != "-"}
	offset := time.Duration(s.number(sign, 2, 23)*60+s.number(":", 2, 59)) * time.Minute
	if s.failed {
		return
	}
	if *text, d.zoned, d.offset = (*text)[:start], true, offset; sign == "-" {
		d.offset = -offset
	}
}

// YearNumber returns the year as it is written.
func (d Date) YearNumber() int {
	if year := d.Time.Year(); year > 0 {
		return year
	}
	return d.Time.Year() - 1
}

// Second returns the seconds within the minute, with their fraction.
func (d Date) Second() float64 {
	return float64(int64(d.Time.Second())*1e9+int64(d.Time.Nanosecond())) / 1e9
}

// Unix returns the seconds since 1970. A date with no zone is in UTC.
func (d Date) Unix() float64 {
	return float64(d.Time.Add(-d.offset).Unix()) + float64(d.Time.Nanosecond())/1e9
}

// Format writes some parts: the clock, or the year with those that follow it, or both.
func (d Date) Format(parts Fields) string {
	var text string
	if year := d.YearNumber(); parts&Year != 0 && year < 0 {
		text = fmt.Sprintf("-%04d", -year)
	} else if parts&Year != 0 {
		text = fmt.Sprintf("%04d", year)
	}
	if parts&Month != 0 {
		text += d.Time.Format("-01")
	}
	if parts&Day != 0 {
		text += d.Time.Format("-02")
	}
	if parts&Clock != 0 {
		text = strings.TrimPrefix(text+d.Time.Format("T15:04:05.999999999"), "T")
	}
	// xsltproc gives every dateTime a zone.
	if d.zoned || parts == WholeDate|Clock {
		text += time.Time{}.In(time.FixedZone("", int(d.offset.Seconds()))).Format("Z07:00")
	}
	return text
}

// Add follows appendix E of XML Schema part 2. The result gains the parts that it needs.
func (d Date) Add(span Duration) Date {
	day := d.Time.Day()
	first := d.Time.AddDate(0, 0, 1-day).AddDate(0, int(span.Months), 0)
	lastDay := first.AddDate(0, 1, -1).Day()
	days := math.Floor(span.Seconds / secondsPerDay)
	d.Time = first.AddDate(0, 0, min(day, lastDay)-1+int(days)).Add(inSeconds(span.Seconds - days*secondsPerDay))
	switch {
	case !d.Time.Equal(d.Time.Truncate(24 * time.Hour)):
		d.Has = WholeDate | Clock
	case d.Time.Day() != 1:
		d.Has |= WholeDate
	case d.Time.Month() != time.January:
		d.Has |= Month
	}
	return d
}

// Until returns the duration from d to end, at the precision of the less precise.
func (d Date) Until(end Date) Duration {
	switch years := float64(end.Time.Year() - d.Time.Year()); d.Has & end.Has {
	case Year:
		return Duration{Months: 12 * years}
	case Year | Month:
		return Duration{Months: 12*years + float64(end.Time.Month()-d.Time.Month())}
	case WholeDate:
		d.Time, end.Time = d.Time.Truncate(24*time.Hour), end.Time.Truncate(24*time.Hour)
	default:
	}
	return Duration{Seconds: end.Unix() - d.Unix()}
}
