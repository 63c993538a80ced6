package csv

import (
	"math"
	"regexp"
	"strconv"
	"strings"

	"github.com/arcfleet/arcfleet/contracts"
)

var (
	wktStart    = regexp.MustCompile(`(?i)^(?:SRID=\d+;\s*)?(?:MULTI)?(?:LINESTRING|POINT)\s*(?:ZM|Z|M)?\s*(\(|EMPTY$)`)
	wktAnywhere = regexp.MustCompile(`(?i)LINESTRING\s*(ZM|Z|M)?\s*\(`)
	wktBetween  = regexp.MustCompile(`\)\s*,\s*\(`)
)

// parseWKT reads the parts of a line or point. orb's reader refuses the Z and M that QGIS writes.
func parseWKT(cell string) (parts [][]contracts.Point, ok bool) {
	start := wktStart.FindStringSubmatch(cell)
	if start == nil || start[1] != "(" {
		return nil, start != nil
	}
	if strings.Count(cell, "(") != strings.Count(cell, ")") || !strings.HasSuffix(cell, ")") {
		return nil, false
	}
	for _, list := range wktBetween.Split(strings.Trim(cell[len(start[0]):], "() \t\n"), -1) {
		var part []contracts.Point
		for position := range strings.SplitSeq(list, ",") {
			fields := strings.Fields(position)
			if len(fields) < 2 || len(fields) > 4 {
				return nil, false
			}
			var p contracts.Point
			for axis := range p {
				v, err := strconv.ParseFloat(fields[axis], 64)
				if err != nil || !(math.Abs(v) <= contracts.MaxAmount) {
					return nil, false
				}
				p[axis] = v
			}
			part = append(part, p)
		}
		parts = append(parts, part)
	}
	return parts, true
}
