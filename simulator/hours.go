package simulator

import (
	"errors"
	"slices"

	"github.com/arcfleet/arcfleet/dispatch"
)

// withEndOfHours adds the moment at which the dispatcher must be told that Terms.EndsAt has come.
func withEndOfHours(incidents []Incident, terms dispatch.Terms) []Incident {
	if terms.EndsAt == 0 {
		return incidents
	}
	i := 0
	for i < len(incidents) && incidents[i].At < terms.EndsAt {
		i++
	}
	return slices.Insert(slices.Clone(incidents), i, Incident{At: terms.EndsAt, Command: dispatch.Command{Type: dispatch.OfferWork}})
}

// mayRestart reports whether an incident could set vehicles going after the last has left.
func (f *Fleet) mayRestart(in Incident) bool {
	t := in.Command.Type
	return t == dispatch.ResumeShift || f.config.Terms.Clock && (t == dispatch.AddVehicle || t == dispatch.RejoinVehicle)
}

// shiftMayWait reports whether the dispatcher may rightly wait for a street or a vehicle, with nobody driving.
func (f *Fleet) shiftMayWait() bool {
	return f.config.Terms.Clock || slices.ContainsFunc(f.incidents, f.mayRestart)
}

var errStalled = errors.New("every vehicle stands by, but the dispatcher has not finished the shift")

// endStalledShift does what an operator would when a shift waits for something that will
// never happen. It ends the shift, by force if a vehicle is shut in.
func (f *Fleet) endStalledShift() error {
	for _, force := range []bool{false, true} {
		if !f.shiftMayWait() {
			break
		}
		if err := f.endShift(force); err != nil || f.working == 0 || f.agenda.next().due < never {
			return err
		}
	}
	return errStalled
}

// endAbandonedShift ends a shift that may still be waiting for a repair, after the last vehicle has left.
func (f *Fleet) endAbandonedShift() error {
	waits := f.shiftMayWait()
	for i := 0; waits && i < len(f.vehicles); i++ {
		if f.vehicles[i].broken {
			return f.endShift(false)
		}
	}
	return nil
}

func (f *Fleet) endShift(force bool) error {
	return f.strike(&Incident{Command: dispatch.Command{Type: dispatch.EndShift, Force: force}})
}

// signOnAgain brings back a vehicle that was told to finish. It reports from where it is.
func (f *Fleet) signOnAgain(v *vehicle) {
	if v.phase == gone {
		v.phase = resting
		f.working++
	}
	v.broken, v.dismissed, v.stopping, v.signingOn = false, false, true, true
	f.halt(v)
}

// rejoin follows the SCP's rule that a new shift length starts now.
func (f *Fleet) rejoin(v *vehicle, spec dispatch.Vehicle) {
	f.signOnAgain(v)
	if spec.ShiftLength != v.ShiftLength {
		v.since = f.now
	}
	v.remaining = max(v.remaining+(spec.Capacity-v.Capacity), 0)
	spec.Start = v.Start
	v.Vehicle, v.mark = spec, v.position
}
