package xlsx

import (
	"encoding/xml"
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
	"time"
)

// numberFormat is what a cell's style says that its number means.
type numberFormat struct {
	date, clock bool
	// digits is the width of a format such as 0000, which keeps an id's leading zeros.
	digits int
}

var (
	// literals are the parts of a format that are shown as they stand, and its colours and locales.
	literals = regexp.MustCompile(`"[^"]*"|[\\_*].|\[[^\]]*[^\]hms][^\]]*\]|general|am/pm`)
	zeros    = regexp.MustCompile(`^0{2,20}$`)
)

func parseFormat(code string) numberFormat {
	if zeros.MatchString(code) {
		return numberFormat{digits: len(code)}
	}
	code = literals.ReplaceAllString(strings.ToLower(code), "")
	if strings.ContainsAny(code, "#?") || strings.HasPrefix(code, "0") {
		return numberFormat{}
	}
	date := strings.ContainsAny(code, "yd") || strings.Contains(code, "mmm")
	return numberFormat{date: date, clock: !date && strings.ContainsAny(code, "hms")}
}

// builtInFormat knows the formats that a workbook gives by number alone.
func builtInFormat(id int) numberFormat {
	clock := 18 <= id && id <= 21 || id == 32 || id == 33 || 45 <= id && id <= 47
	return numberFormat{clock: clock, date: !clock && (14 <= id && id <= 22 || 27 <= id && id <= 36 || 50 <= id && id <= 58)}
}

func (w *workbook) readStyles(part string) error {
	custom, inCellStyles := map[string]numberFormat{}, false
	return w.scan(part, visitor{
		start: func(e xml.StartElement) error {
			switch id := attribute(e, "numFmtId"); {
			case e.Name.Local == "numFmt":
				custom[id] = parseFormat(attribute(e, "formatCode"))
			case e.Name.Local == "cellXfs":
				inCellStyles = true
			case e.Name.Local == "xf" && inCellStyles:
				format, ok := custom[id]
				if n, _ := strconv.Atoi(id); !ok {
					format = builtInFormat(n)
				}
				w.formats = append(w.formats, format)
			}
			return nil
		},
		end: func(name, _ string) error {
			inCellStyles = inCellStyles && name != "cellXfs"
			return nil
		},
	})
}

func (w *workbook) number(c rawCell) string {
	const secondsPerDay, lastDay = 86400, 2958465
	x, err := strconv.ParseFloat(strings.TrimSpace(c.value), 64)
	if err != nil || !(math.Abs(x) < 1e21) {
		return c.value
	}
	var format numberFormat
	if style, _ := strconv.Atoi(c.style); style >= 0 && style < len(w.formats) {
		format = w.formats[style]
	}
	seconds := int64(math.Round(min(math.Abs(x), lastDay) * secondsPerDay))
	switch {
	case x < 0 || x > lastDay:
	case format.clock || format.date && x < 1:
		return fmt.Sprintf("%d:%02d", seconds/3600, seconds/60%60) + strings.TrimSuffix(fmt.Sprintf(":%02d", seconds%60), ":00")
	case format.date:
		epoch := time.Date(1899, 12, 30, 0, 0, 0, 0, time.UTC)
		if w.from1904 {
			epoch = time.Date(1904, 1, 1, 0, 0, 0, 0, time.UTC)
		}
		return strings.TrimSuffix(time.Unix(epoch.Unix()+seconds, 0).UTC().Format(time.DateTime), " 00:00:00")
	}
	if x == math.Trunc(x) {
		return fmt.Sprintf("%0*.0f", format.digits, x)
	}
	// Excel shows 15 digits, which hides the error in a sum such as 0.1 + 0.2.
	x, _ = strconv.ParseFloat(strconv.FormatFloat(x, 'g', 15, 64), 64)
	text := strconv.FormatFloat(x, 'f', -1, 64)
	if whole, fraction, _ := strings.Cut(text, "."); len(fraction) == 3 && whole != "0" && math.Abs(x) < 1000 {
		text += "0" // or the point of 1.234 could be taken to separate thousands
	}
	return text
}
