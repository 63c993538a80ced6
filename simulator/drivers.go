package simulator

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// Drivers says how far a fleet is from obeying and reporting perfectly. The zero value is perfect. Every
// field but Slow and Weighbridge is a probability, drawn from the Sample's Seed.
type Drivers struct {
	// Skip is that of finding a street blocked. It is still blocked at each later try with probability one half.
	Skip float64
	// Break is that of an unplanned break, and EarlyTip that of tipping unasked, after each street served.
	Break, EarlyTip float64
	// WrongTurn is that of leaving a path.
	WrongTurn float64
	// NoScales is that of a vehicle reporting no amounts all day.
	NoScales float64
	// Weighbridge has such a vehicle report the weight of each load that it tips.
	Weighbridge bool
	// Late is that of a partial serve arriving after the vehicle's next report. It waits for the answer to any other.
	Late float64
	// Repeat is that of a report arriving twice.
	Repeat float64
	// Slow is the share by which all driving and serving takes longer than sampled.
	Slow float64
}

// TypicalDrivers has a little of every fault, on a day of usual speed. The rates are invented, not measured.
func TypicalDrivers() Drivers {
	return Drivers{Skip: 0.02, Break: 0.005, EarlyTip: 0.003, WrongTurn: 0.02, NoScales: 0.5, Weighbridge: true, Late: 0.05, Repeat: 0.02}
}

type driverSetting struct {
	name  string
	value *float64
	most  float64
}

// settings keeps the rate of wrong turnings below 1, at which nobody would arrive.
func (d *Drivers) settings() []driverSetting {
	return []driverSetting{
		{"skip", &d.Skip, 1}, {"break", &d.Break, 1}, {"wrong-turn", &d.WrongTurn, 0.5}, {"early-tip", &d.EarlyTip, 1},
		{"no-scales", &d.NoScales, 1}, {"late", &d.Late, 1}, {"repeat", &d.Repeat, 1}, {"slow", &d.Slow, 10},
	}
}

// ParseDrivers reads a list such as "typical,skip=0.1,no-scales". A later item overrides an earlier one.
func ParseDrivers(list string) (Drivers, error) {
	var d Drivers
	for item := range strings.SplitSeq(list, ",") {
		name, text, hasValue := strings.Cut(item, "=")
		name, text = strings.ReplaceAll(strings.ToLower(strings.TrimSpace(name)), "_", "-"), strings.TrimSpace(text)
		var err error
		switch {
		case name == "" && !hasValue:
		case name == "perfect" && !hasValue:
			d = Drivers{}
		case name == "typical" && !hasValue:
			d = TypicalDrivers()
		case name == "no-scales" && !hasValue:
			d.NoScales = 1
		case name == "weighbridge":
			if d.Weighbridge, err = strconv.ParseBool(text); !hasValue {
				d.Weighbridge = true
			} else if err != nil {
				return d, fmt.Errorf("weighbridge: %.40q is neither true nor false", text)
			}
		default:
			if err := d.set(name, text); err != nil {
				return d, err
			}
		}
	}
	return d, nil
}

func (d *Drivers) set(name, text string) error {
	settings := d.settings()
	i := slices.IndexFunc(settings, func(s driverSetting) bool { return s.name == name })
	if i < 0 {
		known := "perfect, typical, weighbridge"
		for _, s := range settings {
			known += ", " + s.name + "=N"
		}
		return fmt.Errorf("%.40q is not one of %s", name, known)
	}
	x, err := strconv.ParseFloat(text, 64)
	if err != nil || !(x >= 0 && x <= settings[i].most) {
		return fmt.Errorf("%s needs a number from 0 to %v, as in %[1]s=0.02, and has %.40[3]q", name, settings[i].most, text)
	}
	*settings[i].value = x
	return nil
}

// Lapses counts what imperfect drivers did in a shift.
type Lapses struct {
	Skips           int `json:"skips"`
	Breaks          int `json:"unplanned_breaks"`
	WrongTurns      int `json:"wrong_turns"`
	EarlyTips       int `json:"early_tips"`
	LateReports     int `json:"late_reports"`
	RepeatedReports int `json:"repeated_reports"`
}
