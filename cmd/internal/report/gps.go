package report

import (
	"cmp"
	"fmt"
	"io"

	"github.com/arcfleet/arcfleet/cmd/internal/output"
	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/simulator/gpsfleet"
)

// GPSShifts is the means over shifts whose lorries sent only positions.
type GPSShifts struct {
	Samples       int     `json:"samples"`
	Cost          float64 `json:"cost"`
	Makespan      float64 `json:"makespan"`
	RouteFailures float64 `json:"route_failures"`
	Fixes         float64 `json:"fixes"`
	Waited        float64 `json:"seconds_without_route"`
	Served        float64 `json:"served"`
	Unserved      float64 `json:"tasks_remaining"`
	Imagined      float64 `json:"recorded_but_not_served"`
	Undriven      float64 `json:"recorded_but_not_driven"`
	Unrecorded    float64 `json:"served_but_not_recorded"`
	SentAgain     float64 `json:"sent_again"`
	// WrongTurns is absent if there were none.
	WrongTurns *WrongTurns `json:"wrong_turns,omitempty"`
	// ByJunctions is the same days with lorries that report each junction, and Shift the books of a running system.
	ByJunctions *JunctionReports `json:"by_junctions,omitempty"`
	Shift       *contracts.Shift `json:"shift,omitempty"`
}

// JunctionReports is the means over shifts whose lorries knew their junctions, and waited there for orders.
type JunctionReports struct {
	Cost     float64 `json:"cost"`
	Unserved float64 `json:"tasks_remaining"`
}

// WrongTurns counts, over all the shifts, the wrong turnings and those after which the driver had a route within 15 s.
type WrongTurns struct {
	Count int `json:"count"`
	// SinceTurn counts the time from the turning, and SinceClear from getting gpsfleet.ClearOfRoute away.
	SinceTurn  int `json:"within_15s_of_turning"`
	SinceClear int `json:"within_15s_of_25m_away"`
}

func (w *WrongTurns) add(turn gpsfleet.WrongTurn) {
	const prompt = 15 // seconds
	if w.Count++; turn.SinceTurn <= prompt {
		w.SinceTurn++
	}
	if turn.SinceClear <= prompt {
		w.SinceClear++
	}
}

// Add takes one more shift, in which so many tasks were recorded as unfinished.
func (s *GPSShifts) Add(o gpsfleet.Outcome, unfinished int) {
	s.Samples++
	for _, turn := range o.WrongTurns {
		s.WrongTurns = cmp.Or(s.WrongTurns, &WrongTurns{})
		s.WrongTurns.add(turn)
	}
	for mean, x := range map[*float64]float64{
		&s.Cost: o.Cost, &s.Makespan: o.Makespan, &s.RouteFailures: float64(o.RouteFailures), &s.Fixes: float64(o.Fixes), &s.Waited: o.Waited,
		&s.Served: float64(o.Served), &s.Unserved: float64(unfinished), &s.Imagined: float64(o.Imagined), &s.Unrecorded: float64(o.Unrecorded),
		&s.SentAgain: float64(o.SentAgain), &s.Undriven: float64(o.Undriven),
	} {
		*mean += (x - *mean) / float64(s.Samples)
	}
}

// Print writes the figures for people, or as JSON.
func (s *GPSShifts) Print(w io.Writer, asJSON bool) error {
	if asJSON {
		return output.PrintJSON(w, s)
	}
	places := 0
	if s.Samples > 1 {
		places = 2
		fmt.Fprintf(w, "Means of %d shifts.\n", s.Samples)
	}
	fmt.Fprintf(w, "The lorries sent %.0f fixes, and stood %.0f s for want of a route. Cost %.2f, makespan %.2f.\n", s.Fixes, s.Waited, s.Cost, s.Makespan)
	if s.Shift != nil {
		fmt.Fprintf(w, "Shift %s is %s, and the dispatcher booked %.2f.\n", s.Shift.ID, s.Shift.Status, s.Shift.TotalCost)
	}
	if p := s.ByJunctions; p != nil && p.Cost > 0 {
		fmt.Fprintf(w, "That is %+.1f%% against lorries that report each junction, which cost %.2f and leave %.*f tasks.\n", 100*(s.Cost/p.Cost-1), p.Cost, places, p.Unserved)
	}
	if t := s.WrongTurns; t != nil {
		fmt.Fprintf(w, "After %d wrong turnings in all, %d drivers had a route within 15 s, and %d within 15 s of being %d m away.\n", t.Count, t.SinceTurn, t.SinceClear, gpsfleet.ClearOfRoute)
	}
	_, err := fmt.Fprintf(w, "\ntasks served                 %.[1]*[2]f\nrecorded as unfinished       %.[1]*[3]f\nrecorded but not served      %.[1]*[4]f (%.[1]*[7]f not even driven)\n"+
		"served but not recorded      %.[1]*[5]f\nsent to again, though served %.[1]*[6]f\n", places, s.Served, s.Unserved, s.Imagined, s.Unrecorded, s.SentAgain, s.Undriven)
	return err
}
