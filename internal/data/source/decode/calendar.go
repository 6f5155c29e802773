package decode

import (
	"math"
	"time"

	"povpipe/internal/data/frame"
)

const SecondsInDay = 24 * 60 * 60

// CalendarText writes an instant in UTC so that it sorts by time, and as a plain date at midnight.
func CalendarText(t time.Time) string {
	t = t.UTC()
	if t.Unix()%SecondsInDay == 0 && t.Nanosecond() == 0 {
		return t.Format(time.DateOnly)
	}
	return t.Format("2006-01-02 15:04:05.999999999")
}

// ClockText writes a time of day.
func ClockText(t time.Time) string { return t.UTC().Format("15:04:05.999999999") }

// InstantOf is so many ticks after the start of 1970.
func InstantOf(ticks int64, tick time.Duration) time.Time {
	perSecond := int64(time.Second / tick)
	return time.Unix(ticks/perSecond, ticks%perSecond*int64(tick))
}

// Calendar writes the number by which a statistical package stores a date.
type Calendar func(stored float64) string

// CalendarFrom counts units of some seconds from the start of a day.
func CalendarFrom(year int, month time.Month, day int, seconds float64) Calendar {
	start := time.Date(year, month, day, 0, 0, 0, 0, time.UTC).UnixMilli()
	return func(stored float64) string {
		return CalendarText(time.UnixMilli(start + int64(math.Round(stored*seconds*1000))))
	}
}

// label makes a column of dates print as dates, while it still computes as numbers.
// A column with more distinct values than any set of waves or groups is left as it is.
func (write Calendar) label(c *frame.Column) {
	const mostDates, largestDate = 50_000, 1e15
	if write == nil || c.IsText() || len(c.Labels) > 0 {
		return
	}
	labels := map[float64]string{}
	for _, x := range c.Numbers {
		if _, known := labels[x]; !known && math.Abs(x) < largestDate {
			labels[x] = write(x)
			if len(labels) > mostDates {
				return
			}
		}
	}
	c.Labels = labels
}
