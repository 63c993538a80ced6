package directions

import (
	"cmp"
	"fmt"
	"math"

	"github.com/dustin/go-humanize"

	"github.com/arcfleet/arcfleet/contracts"
)

var turnWords = map[contracts.ManoeuvreType]string{
	contracts.ManoeuvreStraight:        "Straight on",
	contracts.ManoeuvreBearLeft:        "Bear left",
	contracts.ManoeuvreLeft:            "Left",
	contracts.ManoeuvreSharpLeft:       "Sharp left",
	contracts.ManoeuvreBearRight:       "Bear right",
	contracts.ManoeuvreRight:           "Right",
	contracts.ManoeuvreSharpRight:      "Sharp right",
	contracts.ManoeuvreUTurn:           "Turn round",
	contracts.ManoeuvreRoundabout:      "Enter the roundabout",
	contracts.ManoeuvreLeaveRoundabout: "Leave the roundabout",
	contracts.ManoeuvreEnter:           "Go on",
}

func english(m contracts.Manoeuvre) string {
	text := turnText(m)
	switch {
	case m.Serve:
		text += serviceText(m)
	case m.Length > 0 && m.Type == contracts.ManoeuvreStart:
		text += " for " + distance(m.Length)
	case m.Length > 0:
		text += ", and drive " + distance(m.Length)
	}
	if m.Refill {
		text += ", then tip or reload"
	}
	return text
}

func turnText(m contracts.Manoeuvre) string {
	text := turnWords[m.Type]
	if m.Exit > 0 {
		text = fmt.Sprintf("At the roundabout take the %s exit", humanize.Ordinal(m.Exit))
	}
	switch {
	case m.Type == contracts.ManoeuvreStart:
		return "Follow " + cmp.Or(m.Street, "the road")
	case m.Street == "", m.Type == contracts.ManoeuvreRoundabout && m.Exit == 0:
		return text
	case !m.SameStreet:
		return text + " into " + m.Street
	case m.Type == contracts.ManoeuvreStraight, m.Type == contracts.ManoeuvreUTurn:
		return text + " in " + m.Street
	}
	return text + " to stay in " + m.Street
}

func serviceText(m contracts.Manoeuvre) string {
	text := ", and "
	if m.ServeAfter >= negligible {
		text += "after " + distance(m.ServeAfter) + " "
	}
	switch {
	case m.Side != "":
		text += fmt.Sprintf("serve the %s side", m.Side)
	case m.Street == "" && m.Type != contracts.ManoeuvreStart:
		text += "serve the road"
	default:
		text += "serve it"
	}
	if m.ServeFor > 0 {
		text += " for " + distance(m.ServeFor)
	}
	return text
}

// distance is as exact as a driver can judge.
func distance(metres float64) string {
	if metres >= 995 {
		return fmt.Sprintf("%.1f km", metres/1000)
	}
	return fmt.Sprintf("%.0f m", max(10, 10*math.Round(metres/10)))
}
