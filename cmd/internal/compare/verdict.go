package compare

import (
	"fmt"
	"math"
)

// Verdict is the comparison in words.
type Verdict struct {
	// Saving says that the policy takes less time than the rounds, beyond chance, and leaves no more undone.
	Saving   bool   `json:"saving"`
	Headline string `json:"headline"`
	// Findings are the other differences that chance does not explain, and what another size of fleet would do.
	Findings []string `json:"findings"`
}

func (c *Comparison) judge() Verdict {
	time, missed := *c.Dispatched.Time.Change, *c.Dispatched.Missed.Change
	by := fmt.Sprintf("%s (%.1f%%)", c.amount(math.Abs(time.Mean)), 100*math.Abs(time.Mean)/max(c.Rounds.Time.Mean, math.SmallestNonzeroFloat64))
	var v Verdict
	switch {
	case missed.higher():
		v.Headline = fmt.Sprintf("No saving: the policy leaves %.1f more street pieces undone a day, so its time is not for the same work.", missed.Mean)
	case time.lower():
		v.Saving = true
		v.Headline = fmt.Sprintf("The policy saves %s a day, give or take %s.", by, c.amount(time.Margin))
	case missed.lower():
		v.Headline = fmt.Sprintf("No saving in time, but the policy serves %.1f more street pieces a day.", -missed.Mean)
	case time.higher():
		v.Headline = fmt.Sprintf("No saving: today's rounds are better by %s a day.", by)
	default:
		v.Headline = "No saving: the difference is too small to tell from chance."
	}
	if v.Saving && missed.lower() {
		v.Findings = append(v.Findings, fmt.Sprintf("It also serves %.1f more street pieces a day.", -missed.Mean))
	}
	v.Findings = append(v.Findings, c.difference("The last vehicle is back", &c.Dispatched.Finish, "later", "earlier")...)
	v.Findings = append(v.Findings, c.difference("The first priority is clear", c.Dispatched.FirstClear, "later", "earlier")...)
	v.Findings = append(v.Findings, c.difference("Overtime is", &c.Dispatched.Overtime, "more", "less")...)
	if c.Fewer != nil {
		v.Findings = append(v.Findings, c.resized("fewer", c.Fewer))
	}
	v.Findings = append(v.Findings, c.resized("more", &c.More))
	return v
}

func (c *Comparison) difference(subject string, f *Figure, higher, lower string) []string {
	switch {
	case f == nil:
	case f.Change.higher():
		return []string{fmt.Sprintf("%s %s %s than today.", subject, c.amount(f.Change.Mean), higher)}
	case f.Change.lower():
		return []string{fmt.Sprintf("%s %s %s than today.", subject, c.amount(-f.Change.Mean), lower)}
	}
	return nil
}

func (c *Comparison) resized(how string, side *Side) string {
	work := "does about as much as today's rounds"
	if missed := side.Missed.Change; missed.higher() {
		work = fmt.Sprintf("leaves %.1f more street pieces undone than today's rounds", missed.Mean)
	} else if missed.lower() {
		work = fmt.Sprintf("serves %.1f more street pieces than today's rounds", -missed.Mean)
	}
	return fmt.Sprintf("With one vehicle %s the policy %s, in %s all told, and the last is back after %s.",
		how, work, c.amount(side.Time.Mean), c.amount(side.Finish.Mean))
}

// amount writes a time, or a cost in the network's own unit.
func (c *Comparison) amount(x float64) string {
	if c.Unit != hours {
		return plain(x, c.Unit)
	}
	seconds := int(math.Round(x * 3600))
	switch minutes := (seconds + 30) / 60; {
	case seconds == 0:
		return "0 min"
	case seconds < 90:
		return fmt.Sprintf("%d s", seconds)
	case minutes < 60:
		return fmt.Sprintf("%d min", minutes)
	default:
		return fmt.Sprintf("%d h %02d min", minutes/60, minutes%60)
	}
}
