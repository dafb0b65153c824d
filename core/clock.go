package core

import (
	"os"
	"strconv"
	"time"
)

// sourceDate returns the time that SOURCE_DATE_EPOCH gives, or zero unless that is a whole number of
// seconds. A run has no other clock, so the same input gives the same bytes.
func sourceDate() time.Time {
	const lastSecond = 253402300799 // of the year 9999
	seconds, err := strconv.ParseInt(os.Getenv("SOURCE_DATE_EPOCH"), 10, 64)
	if err != nil || seconds < 0 || seconds > lastSecond {
		return time.Time{}
	}
	return time.Unix(seconds, 0)
}
