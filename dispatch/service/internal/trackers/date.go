package trackers

import (
	"fmt"
	"math"
	"strings"
	"time"

	"github.com/arcfleet/arcfleet/contracts"
)

// parseDate reads seconds or milliseconds since 1970, or an ISO 8601 date. One without a zone is in the
// dispatcher's, and with none at all a fix is as old as its request.
func parseDate(value scalar, arrived time.Time) (time.Time, error) {
	// As seconds this is in the year 5138, and as milliseconds in 1973.
	const millisecondsFrom = 1e11
	text := strings.TrimSpace(string(value))
	if text == "" {
		return arrived.UTC(), nil
	}
	if x := value.number(); x != nil && *x >= 0 && *x < 1000*millisecondsFrom {
		if *x < millisecondsFrom {
			*x *= 1000
		}
		return time.UnixMilli(int64(math.Round(*x))).UTC(), nil
	}
	iso := text
	if day := len(time.DateOnly); len(iso) > day && iso[day] == ' ' {
		iso = iso[:day] + "T" + iso[day+1:]
	}
	// A plus sign that was not escaped in a query arrives as a space.
	iso = strings.ReplaceAll(strings.NewReplacer(" +", "+", " -", "-").Replace(iso), " ", "+")
	for _, zone := range []string{"Z07:00", "Z0700", "Z07", ""} {
		if at, err := time.ParseInLocation("2006-01-02T15:04:05"+zone, iso, time.Local); err == nil && at.Year() > 1 && at.Year() < 9999 {
			return at.UTC(), nil
		}
	}
	return time.Time{}, contracts.Invalid("timestamp", fmt.Sprintf("%.40q is neither a Unix time nor an ISO 8601 date", text))
}
