package schedule

import (
	"cmp"
	"fmt"
	"slices"
	"time"
	_ "time/tzdata" // a container, or Windows, may have no time zones of its own

	"github.com/arcfleet/arcfleet/contracts"
)

const (
	defaultLeadMinutes = 60
	maxLeadMinutes     = 720
	timeOfDay          = "15:04"
)

// dayNames are in the order of time.Weekday.
var dayNames = []string{"sun", "mon", "tue", "wed", "thu", "fri", "sat"}

// Zone looks up a time zone. Its error is a *contracts.FieldError.
func Zone(name string) (*time.Location, error) {
	// "Local" would differ between dispatchers.
	zone, err := time.LoadLocation(name)
	if err != nil || name == "" || name == "Local" {
		return nil, contracts.Invalid("time_zone", fmt.Sprintf("%.80q is not a time zone such as Europe/London or America/Chicago", name))
	}
	return zone, nil
}

// calendar is a schedule whose days and times have been checked.
type calendar struct {
	id   string
	zone *time.Location
	// lead is how long before its start a shift opens.
	lead time.Duration
	days [7]*day
}

// day has its start and end as times on the clock since midnight. The end may be above 24 hours.
type day struct {
	contracts.ScheduleDay
	index        int
	starts, ends time.Duration
}

// occurrence is a day of a schedule, on one date.
type occurrence struct {
	contracts.ScheduledShift
	day *day
}

func newCalendar(id string, s *contracts.Schedule) (*calendar, error) {
	zone, err := Zone(s.TimeZone)
	minutes := *cmp.Or(s.OpenMinutesBefore, new(defaultLeadMinutes))
	switch {
	case err != nil:
		return nil, err
	case contracts.CheckID("schedule", id+"-"+time.DateOnly) != nil:
		return nil, contracts.Invalid("schedule", "is too long: a shift's id is this and the date, in at most 64 characters")
	case minutes < 0 || minutes > maxLeadMinutes:
		return nil, contracts.Invalid("open_minutes_before", fmt.Sprintf("%d is outside 0 to %d", minutes, maxLeadMinutes))
	case len(s.Days) == 0:
		return nil, contracts.Invalid("days", "is required")
	}
	c := &calendar{id: id, zone: zone, lead: time.Duration(minutes) * time.Minute}
	for i, given := range s.Days {
		if err := c.add(&day{ScheduleDay: given, index: i}); err != nil {
			return nil, err
		}
	}
	return c, nil
}

func (d *day) field(name string) string { return fmt.Sprintf("days[%d].%s", d.index, name) }

func (d *day) parseTime(field, text string) (time.Duration, error) {
	t, err := time.Parse(timeOfDay, text)
	if err != nil {
		return 0, contracts.Invalid(d.field(field), fmt.Sprintf("%.40q is not a time of day such as 06:30 or 14:00", text))
	}
	return time.Duration(t.Hour())*time.Hour + time.Duration(t.Minute())*time.Minute, nil
}

func (c *calendar) add(d *day) (err error) {
	weekday := slices.Index(dayNames, d.Day)
	switch {
	case weekday < 0:
		return contracts.Invalid(d.field("day"), fmt.Sprintf("%.40q is not one of mon, tue, wed, thu, fri, sat and sun", d.Day))
	case c.days[weekday] != nil:
		return contracts.Invalid(d.field("day"), d.Day+" is given twice: give a day's second shift a schedule of its own")
	case d.OnlyCarryOver && len(d.Districts) > 0:
		return contracts.Invalid(d.field("only_carry_over"), "cannot be given with districts")
	}
	if d.starts, err = d.parseTime("starts", d.Starts); err != nil {
		return err
	}
	if d.ends, err = d.parseTime("ends", d.Ends); d.ends <= d.starts {
		d.ends += 24 * time.Hour
	}
	c.days[weekday] = d
	return err
}

// instant is when the zone's clocks show a reading, which is given as if it were UTC. When the clocks go back
// and show it twice, that is the first time. When they go forward and skip it, it is as much later as they
// jumped. time.Date leaves both cases open.
func (c *calendar) instant(reading time.Time) time.Time {
	offsetAt := func(t time.Time) time.Duration {
		_, seconds := t.In(c.zone).Zone()
		return time.Duration(seconds) * time.Second
	}
	before, after := offsetAt(reading.AddDate(0, 0, -1)), offsetAt(reading.AddDate(0, 0, 1))
	if offsetAt(reading.Add(-before)) != before && offsetAt(reading.Add(-after)) == after {
		return reading.Add(-after).In(c.zone)
	}
	return reading.Add(-before).In(c.zone)
}

// coming lists the shifts that have not ended yet, up to the same day next week.
func (c *calendar) coming(now time.Time) (list []occurrence) {
	year, month, today := now.In(c.zone).Date()
	for offset := -1; offset <= 7; offset++ {
		date := time.Date(year, month, today+offset, 0, 0, 0, 0, time.UTC)
		d := c.days[date.Weekday()]
		if d == nil {
			continue
		}
		o := occurrence{day: d, ScheduledShift: contracts.ScheduledShift{
			Shift: c.id + "-" + date.Format(time.DateOnly), Districts: d.Districts,
			StartsAt: c.instant(date.Add(d.starts)), EndsAt: c.instant(date.Add(d.ends)),
		}}
		if !o.EndsAt.After(o.StartsAt) { // the clocks went forward past its start
			o.EndsAt = o.StartsAt.Add(d.ends - d.starts)
		}
		if o.EndsAt.After(now) {
			list = append(list, o)
		}
	}
	return list
}
