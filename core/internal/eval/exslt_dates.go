package eval

import (
	"math"
	"strings"
	"time"

	"github.com/xsltc/xsltc/core/internal/calendar"
	"github.com/xsltc/xsltc/internal/xpath"
)

// This file holds EXSLT's module dates-and-times.
// Where an argument is not of the right form, a string is empty and a number is NaN.

// ofDate compiles a function of a date that must have certain parts.
func ofDate[T any](text StringFunc, needs calendar.Fields, otherwise T, f func(calendar.Date) T) func(*Context) T {
	return func(c *Context) T {
		if d, ok := calendar.ParseDate(text(c)); ok && d.Has&needs == needs {
			return f(d)
		}
		return otherwise
	}
}

// dateArgument compiles the first argument of a date function, which by default is the present time.
func (k Compiler) dateArgument(call *xpath.Call) StringFunc {
	if len(call.Args) > 0 {
		return k.String(call.Args[0])
	}
	return func(c *Context) string {
		if c.Now.IsZero() {
			c.Host.Fail(k.Pos, "%s() needs the present time; set SOURCE_DATE_EPOCH to its seconds since 1970, as from `date +%%s`", call.Name)
		}
		return c.Now.UTC().Format(time.RFC3339)
	}
}

func (k Compiler) dateString(call *xpath.Call) StringFunc {
	args, name := call.Args, call.Name.Local
	shorten := func(s string) string {
		if strings.HasSuffix(name, "-abbreviation") {
			return s[:3]
		}
		return s
	}
	text := k.dateArgument(call)
	switch name {
	case "date-time":
		return text
	case "date":
		return ofDate(text, calendar.WholeDate, "", func(d calendar.Date) string { return d.Format(calendar.WholeDate) })
	case "time":
		return ofDate(text, calendar.Clock, "", func(d calendar.Date) string { return d.Format(calendar.Clock) })
	case "month-name", "month-abbreviation":
		return ofDate(text, calendar.Month, "", func(d calendar.Date) string { return shorten(d.Time.Month().String()) })
	case "day-name", "day-abbreviation":
		return ofDate(text, calendar.WholeDate, "", func(d calendar.Date) string { return shorten(d.Time.Weekday().String()) })
	case "duration":
		seconds := apply1(secondsOf, text)
		if len(args) > 0 {
			seconds = k.Number(args[0])
		}
		return apply1(func(seconds float64) string { return calendar.Duration{Seconds: seconds}.String() }, seconds)
	case "add":
		return apply2(addToDate, text, k.String(args[1]))
	case "difference":
		return apply2(dateDifference, text, k.String(args[1]))
	case "add-duration":
		return apply2(func(a, b string) string { return sumDurations([]string{a, b}) }, text, k.String(args[1]))
	default: // sum
		return apply1(sumDurations, reduce(stringValues, k.nodesArgument(args[0])))
	}
}

func addToDate(date, duration string) string {
	d, isDate := calendar.ParseDate(date)
	span, isSpan := calendar.ParseDuration(duration)
	if !isDate || !isSpan || d.Has&calendar.Year == 0 {
		return ""
	}
	d = d.Add(span)
	return d.Format(d.Has)
}

func dateDifference(from, to string) string {
	start, isStart := calendar.ParseDate(from)
	end, isEnd := calendar.ParseDate(to)
	if !isStart || !isEnd || start.Has&end.Has&calendar.Year == 0 {
		return ""
	}
	return start.Until(end).String()
}

func sumDurations(texts []string) string {
	var total calendar.Duration
	for _, text := range texts {
		span, ok := calendar.ParseDuration(text)
		if !ok {
			return ""
		}
		total = total.Plus(span)
	}
	if len(texts) == 0 {
		return ""
	}
	return total.String()
}

func (k Compiler) dateNumber(call *xpath.Call) NumberFunc {
	text := k.dateArgument(call)
	whole := func(needs calendar.Fields, f func(calendar.Date) int) NumberFunc {
		return ofDate(text, needs, math.NaN(), func(d calendar.Date) float64 { return float64(f(d)) })
	}
	switch call.Name.Local {
	case "year":
		return whole(calendar.Year, calendar.Date.YearNumber)
	case "month-in-year":
		return whole(calendar.Month, func(d calendar.Date) int { return int(d.Time.Month()) })
	case "week-in-year":
		return whole(calendar.WholeDate, func(d calendar.Date) int {
			_, week := d.Time.ISOWeek()
			return week
		})
	case "week-in-month": // weeks start on Monday
		return whole(calendar.WholeDate, func(d calendar.Date) int { return (d.Time.Day() + 12 - (int(d.Time.Weekday())+6)%7) / 7 })
	case "day-in-year":
		return whole(calendar.WholeDate, func(d calendar.Date) int { return d.Time.YearDay() })
	case "day-in-month":
		return whole(calendar.Day, func(d calendar.Date) int { return d.Time.Day() })
	case "day-of-week-in-month":
		return whole(calendar.WholeDate, func(d calendar.Date) int { return (d.Time.Day() + 6) / 7 })
	case "day-in-week":
		return whole(calendar.WholeDate, func(d calendar.Date) int { return int(d.Time.Weekday()) + 1 })
	case "hour-in-day":
		return whole(calendar.Clock, func(d calendar.Date) int { return d.Time.Hour() })
	case "minute-in-hour":
		return whole(calendar.Clock, func(d calendar.Date) int { return d.Time.Minute() })
	case "second-in-minute":
		return ofDate(text, calendar.Clock, math.NaN(), calendar.Date.Second)
	default:
		return apply1(secondsOf, text)
	}
}

func secondsOf(text string) float64 {
	if d, ok := calendar.ParseDate(text); ok && d.Has&calendar.Year != 0 {
		return d.Unix()
	}
	if span, ok := calendar.ParseDuration(text); ok && span.Months == 0 {
		return span.Seconds
	}
	return math.NaN()
}

// leapYear is a boolean, or NaN.
func (k Compiler) leapYear(call *xpath.Call) ValueFunc {
	return ofDate(k.dateArgument(call), calendar.Year, Value{kind: Number, number: math.NaN()}, func(d calendar.Date) Value {
		year := d.Time.Year()
		return Value{kind: Boolean, number: numberOf(year%4 == 0 && (year%100 != 0 || year%400 == 0))}
	})
}
