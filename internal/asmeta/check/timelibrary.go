package check

import (
	"fmt"
	"strings"

	"github.com/blprove/blprove/internal/asmeta/syntax"
	"github.com/blprove/blprove/internal/source"
)

// A clock is a monitored function that ASMETA's simulator knows by its name.
type clock struct {
	function, unit string
	nanoseconds    int64
}

const second = 1e9

var clocks = []clock{
	{"mCurrTimeSecs", "SEC", second}, {"mCurrTimeNanosecs", "NANOSEC", 1}, {"mCurrTimeMillisecs", "MILLISEC", 1e6},
	{"mCurrTimeMins", "MIN", 60 * second}, {"mCurrTimeHours", "HOUR", 3600 * second},
}

// After returns what the clock shows when some seconds have passed.
func (c *clock) After(seconds int) int { return int(int64(seconds) * second / c.nanoseconds) }

// ClockOf returns the clock that fn is, or nil.
func ClockOf(fn *syntax.Function) *clock {
	for i, c := range clocks {
		if fn.Text == c.function && fn.Role == syntax.Monitored && len(fn.Params) == 0 && fn.Result.IsNumber() {
			return &clocks[i]
		}
	}
	return nil
}

const timers = `module %s export * signature:
abstract domain Timer
controlled start: Timer -> Integer
controlled duration: Timer -> Integer
derived currentTime: Timer -> Integer
derived expired: Timer -> Boolean
%s
definitions:
function expired($timer in Timer) = currentTime($timer) >= start($timer) + duration($timer)
rule r_reset_timer($timer in Timer) = start($timer) := currentTime($timer)
rule r_set_duration($timer in Timer, $length in Integer) = duration($timer) := $length
function currentTime($timer in Timer) = %s
`

// timeLibrary returns the built-in module with a base name in lower case, or nil.
func timeLibrary(base string) *source.File {
	module := func(name, signature, now string) *source.File {
		return &source.File{Name: name, Text: fmt.Sprintf(timers, name, signature, now)}
	}
	switch base {
	case "timelibrarysimple":
		return module("TimeLibrarySimple", "monitored mCurrTimeSecs: Integer", "mCurrTimeSecs")
	case "timelibrary":
		var units, declarations, cases []string
		for _, c := range clocks {
			units = append(units, c.unit)
			cases = append(cases, "case "+c.unit+": "+c.function)
			declarations = append(declarations, "monitored "+c.function+": Integer")
		}
		return module("TimeLibrary",
			"enum domain TimerUnit = {"+strings.Join(units, ", ")+"}\ncontrolled timerUnit: Timer -> TimerUnit\n"+strings.Join(declarations, "\n"),
			"switch timerUnit($timer) "+strings.Join(cases, " ")+" endswitch\n"+
				"rule r_set_timer_unit($timer in Timer, $scale in TimerUnit) = timerUnit($timer) := $scale")
	}
	return nil
}
