// Package resident puts a street's history into sentences that can be read out to a caller.
package resident

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/arcfleet/arcfleet/contracts"
)

var reasons = map[contracts.Reason]string{
	contracts.StreetClosed:  "the street was closed",
	contracts.Unreachable:   "no vehicle had a way to it",
	contracts.NoWayBack:     "a vehicle would have had no way out of it",
	contracts.NoRefillSite:  "no tip or refill site could be reached",
	contracts.OutOfTime:     "the crews ran out of time",
	contracts.NoVehicle:     "no vehicle was left to do it",
	contracts.NoVehicleFits: "every vehicle was too large or heavy for it",
	contracts.Skipped:       "the crew could not serve it",
	contracts.ShiftEnded:    "the shift ended first",
}

// Answer says whether a street was done, when and by whom; if not, why; and when it is next due. The history
// covers so many days, and the whole street has so many tasks.
func Answer(h *contracts.StreetHistory, tasks int, zone *time.Location, days int) string {
	w := writer{zone: zone, name: cmp.Or(h.Name, "Street "+h.Edges[0])}
	// A caller asks about the last day on which a crew was due, so shifts that have yet to reach it come after.
	var sentences, coming []string
	// Districts may share a long street, and the caller need not live on the part that the last shift had.
	divided := !slices.ContainsFunc(h.Shifts, func(s contracts.StreetShift) bool { return s.Tasks >= tasks })
	for i, s := range h.Shifts {
		if s.Open && s.Done+s.Cancelled+len(s.Unserved) == 0 {
			coming = append([]string{w.due(s)}, coming...)
			continue
		}
		if divided {
			sentences = append(sentences, fmt.Sprintf("Only some of %s was due on %s, and this is about that stretch.", w.name, w.day(s.StartsAt)))
		}
		sentences = append(sentences, w.outcome(s))
		earlier := h.Shifts[i+1:]
		if j := slices.IndexFunc(earlier, func(e contracts.StreetShift) bool { return e.Done > 0 }); j >= 0 && (s.Done == 0 || s.Tasks < earlier[j].Tasks) {
			sentences = append(sentences, fmt.Sprintf("Before that, %s was done%s.", share(earlier[j].Done, max(earlier[j].Tasks, tasks), "it"), w.service(earlier[j])))
		}
		if s.Expected != nil {
			coming = append(coming, fmt.Sprintf("A crew is expected there %s.", w.about(*s.Expected)))
		} else if s.Open && s.Done+s.Cancelled+len(s.Unserved) < s.Tasks {
			coming = append(coming, "The rest is in that shift, but no time can be given.")
		}
		break
	}
	switch {
	case len(sentences)+len(coming) == 0:
		sentences = []string{fmt.Sprintf("No shift in the last %d days had work on %s.", days, w.name)}
	case len(sentences) == 0:
		sentences = []string{w.name + " has not been done yet."}
	}
	expected := slices.ContainsFunc(h.Shifts, func(s contracts.StreetShift) bool { return s.Expected != nil })
	switch {
	case expected:
	case h.Next != nil:
		coming = append(coming, fmt.Sprintf("It is next due on %s, between %s and %s.", w.day(h.Next.StartsAt), w.clock(h.Next.StartsAt), w.clock(h.Next.EndsAt)))
	case len(coming) == 0:
		coming = []string{"No further visit is scheduled."}
	}
	return strings.Join(append(sentences, coming...), " ")
}

type writer struct {
	zone *time.Location
	name string
}

func (w writer) day(t time.Time) string   { return t.In(w.zone).Format("Monday 2 January") }
func (w writer) clock(t time.Time) string { return t.In(w.zone).Format("15:04") }

// about rounds a forecast up, so that it does not sound more exact than it is.
func (w writer) about(t time.Time) string {
	const step = 5 * time.Minute
	t = t.Add(step - 1).Truncate(step)
	return fmt.Sprintf("on %s by about %s", w.day(t), w.clock(t))
}

// due tells of a shift that has yet to reach the street.
func (w writer) due(s contracts.StreetShift) string {
	if s.Expected != nil {
		return fmt.Sprintf("It is expected %s.", w.about(*s.Expected))
	}
	return fmt.Sprintf("It is in the shift of %s, but no time can be given.", w.day(s.StartsAt))
}

func share(part, all int, name string) string {
	if part == all {
		return name
	}
	return "part of " + name
}

// service is when and by whom, with a leading space.
func (w writer) service(s contracts.StreetShift) string {
	text := " on " + w.day(*cmp.Or(s.FirstDone, &s.StartsAt))
	switch {
	case s.FirstDone == nil:
		text += ", as recorded by the office"
	case w.clock(*s.FirstDone) == w.clock(*s.LastDone):
		text += " at " + w.clock(*s.LastDone)
	default:
		text += fmt.Sprintf(" between %s and %s", w.clock(*s.FirstDone), w.clock(*s.LastDone))
	}
	if len(s.Vehicles) > 0 {
		text += ", by " + strings.Join(s.Vehicles, " and ")
	}
	return text
}

func (w writer) outcome(s contracts.StreetShift) string {
	why := w.why(s)
	switch {
	case s.Done == s.Tasks:
		return fmt.Sprintf("%s was done%s.", w.name, w.service(s))
	case s.Done > 0 && why == "":
		return fmt.Sprintf("Part of %s was done%s.", w.name, w.service(s))
	case s.Done > 0 && s.Open:
		return fmt.Sprintf("Part of %s was done%s. Some is held up because %s.", w.name, w.service(s), why)
	case s.Done > 0:
		return fmt.Sprintf("Part of %s was done%s. The rest was not, because %s.", w.name, w.service(s), why)
	case s.Open && s.Cancelled < s.Tasks:
		held := share(len(s.Unserved)+s.Cancelled, s.Tasks, "it")
		return fmt.Sprintf("%s has not been done so far on %s, and %s is held up because %s.", w.name, w.day(s.StartsAt), held, why)
	}
	return fmt.Sprintf("%s was not done on %s, because %s.", w.name, w.day(s.StartsAt), why)
}

func (w writer) why(s contracts.StreetShift) string {
	var causes []string
	for _, u := range s.Unserved {
		cause := cmp.Or(reasons[u.Reason], string(u.Reason))
		if u.Reason == contracts.StreetClosed && s.ClosedUntil != nil {
			cause += fmt.Sprintf(" (until %s on %s)", w.clock(*s.ClosedUntil), w.day(*s.ClosedUntil))
		} else if u.Detail != "" {
			cause += " (" + u.Detail + ")"
		}
		if !slices.Contains(causes, cause) {
			causes = append(causes, cause)
		}
	}
	if s.Cancelled > 0 {
		causes = append(causes, "the work was cancelled")
	}
	return strings.Join(causes, ", and ")
}
