package importer

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/arcfleet/arcfleet/dispatch/internal/formats/complete"
	"github.com/arcfleet/arcfleet/dispatch/internal/formats/value"
)

func (o *Options) setField(v string) error {
	role, name, _ := strings.Cut(v, "=")
	role = roleName(role)
	if role == "" || name == "" {
		return errors.New("must be ROLE=NAME, such as demand=bins")
	}
	if o.parser.Fields[role] != "" {
		return fmt.Errorf("the role %.40q is given twice", role)
	}
	fields := map[string]string{role: name}
	maps.Copy(fields, o.parser.Fields)
	o.parser.Fields = fields
	return nil
}

func (o *Options) setValues(v string) error {
	role, list, _ := strings.Cut(v, ":")
	role = roleName(role)
	meanings := map[string]string{}
	maps.Copy(meanings, o.parser.Values[role])
	// A comma ends a pair only after its meaning, so a value may hold one.
	for list = strings.TrimSpace(list); ; {
		given, rest, found := strings.Cut(list, "=")
		meaning, rest, more := strings.Cut(rest, ",")
		if given = strings.TrimSpace(given); !found {
			return errors.New("must be ROLE:VALUE=MEANING,..., such as one_way:1=forward,2=backward")
		}
		if _, twice := meanings[given]; twice {
			return fmt.Errorf("the value %.40q is given twice", given)
		}
		if meanings[given], list = strings.TrimSpace(meaning), rest; !more {
			break
		}
	}
	values := map[string]map[string]string{}
	maps.Copy(values, o.parser.Values)
	values[role], o.parser.Values = meanings, values
	return nil
}

func roleName(s string) string {
	return strings.ReplaceAll(strings.ToLower(strings.TrimSpace(s)), "-", "_")
}

func positive(v string) (float64, error) {
	x, err := complete.ParseAmount(v)
	if err == nil && x == 0 {
		err = errors.New("must be above 0")
	}
	return x, err
}

func speed(v string) (float64, error) {
	const slowest, fastest = 0.1 / 3.6, 200 / 3.6
	x, ok := value.MetresPerSecond(v)
	if !ok || x < slowest*0.999 || x > fastest*1.001 {
		return 0, fmt.Errorf("%.40q is not a speed from 0.1 to 200 km/h, such as 25, 25km/h, 20mph or 7m/s", v)
	}
	return x, nil
}

func truth(v string) (*bool, error) {
	b, err := strconv.ParseBool(v)
	if err != nil {
		return nil, errors.New("must be true or false")
	}
	return &b, nil
}

func oneOf(v string, allowed ...string) error {
	if !slices.Contains(allowed, v) {
		return fmt.Errorf("must be one of %q", allowed)
	}
	return nil
}
