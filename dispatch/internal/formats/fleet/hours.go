package fleet

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"
)

const timeOfDay = `(\d\d?)(?:[:.h]?([0-5]\d))?(?::00)?h? *([ap]m)?`

var fromTo = regexp.MustCompile(`^` + timeOfDay + ` *(?:-|–|—|to) *` + timeOfDay + `$`)

// settleShifts turns a shift that is given by its times of day, as "06:00-14:00" or in two columns, into its length.
func (f *Fleet) settleShifts() error {
	noted := false
	for i := range f.Entries {
		e := &f.Entries[i]
		if e.ShiftLength == "" && e.shiftStart+e.shiftEnd != "" {
			if e.shiftStart == "" || e.shiftEnd == "" {
				f.skipOnce("a shift's start or end alone, which gives no length")
				continue
			}
			e.ShiftLength = e.shiftStart + "-" + e.shiftEnd
		}
		m := fromTo.FindStringSubmatch(strings.ToLower(e.ShiftLength))
		if m == nil {
			continue
		}
		const day = 24 * 60
		from, to := minuteOfDay(m[1:4]), minuteOfDay(m[4:7])
		length := (to - from + day) % day
		// "9-5" may be eight hours or twenty.
		if from > day || to > day || length == 0 || length > 16*60 {
			return fmt.Errorf("%s: shift_length: %.40q is not clear: use the 24-hour clock, as in 06:00-14:00, or give a length such as 8h", e.Where, e.ShiftLength)
		}
		written := e.ShiftLength
		if e.ShiftLength = fmt.Sprintf("%dh%02dm", length/60, length%60); !noted {
			f.Guessed = append(f.Guessed, fmt.Sprintf("times of day give only a shift's length, which runs from its opening: %.40q is %s", written, e.ShiftLength))
		}
		noted = true
	}
	return nil
}

// minuteOfDay takes the three groups of timeOfDay.
func minuteOfDay(parts []string) int {
	hour, _ := strconv.Atoi(parts[0])
	minute, _ := strconv.Atoi(parts[1])
	switch parts[2] {
	case "am":
		hour %= 12
	case "pm":
		hour = hour%12 + 12
	}
	return 60*hour + minute
}
