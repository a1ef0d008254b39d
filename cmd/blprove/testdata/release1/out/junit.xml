<?xml version="1.0" encoding="UTF-8"?>
<testsuites>
  <testsuite name="blprove" tests="10" failures="2" errors="0" time="0.293">
    <testcase name="once" classname="desk" file="desk.bl" line="56" time="0.062"></testcase>
    <testcase name="timely" classname="desk" file="desk.bl" line="57" time="0.048"></testcase>
    <testcase name="answered" classname="desk" file="desk.bl" line="58" time="0.095"></testcase>
    <testcase name="busy" classname="desk" file="desk.bl" line="59" time="0.029"></testcase>
    <testcase name="counts" classname="desk" file="desk.bl" line="60" time="0.064"></testcase>
    <testcase name="quiet" classname="desk" file="desk.bl" line="63" time="0.055">
      <failure type="refuted" message="quiet is refuted in 2 moves: always served = 0">refuted     quiet  size 1    bmc, 2 moves               0.06s&#xA;    desk.bl:63: always served = 0&#xA;    Counterexample, 2 moves, at Client=1 Topic=1:&#xA;      with Limit = 1&#xA;      from level = 0&#xA;       1. t=0  Client#1: phase(Client#1) := waiting, asked(Client#1) := 0, topic(Client#1) := Topic#1  [wish = Topic#1]&#xA;       2. t=0  Server#1: REPLY(Client#1) to Client#1&#xA;                 at Client#1: phase := idle, asked := undef&#xA;                 served := 1, last := list(Client#1, 1)&#xA;</failure>
    </testcase>
    <testcase name="asks" classname="desk" file="desk.bl" line="64" time="0.026">
      <failure type="refuted" message="asks is refuted in 1 move: served = 0 leadsto served &gt; 0">refuted     asks  size 1    lasso, 1 move              0.03s&#xA;    desk.bl:64: served = 0 leadsto served &gt; 0&#xA;    Counterexample, 1 move, at Client=1 Topic=1:&#xA;      with Limit = 1&#xA;      from level = 0&#xA;      from here on, for ever:&#xA;       1. t=0  Server#1: changes nothing&#xA;      and again from move 1, at t=1&#xA;</failure>
    </testcase>
    <testcase name="builtin.consistent" classname="desk" file="desk.bl" line="1" time="0.048"></testcase>
    <testcase name="builtin.domains" classname="desk" file="desk.bl" line="1" time="0.049"></testcase>
    <testcase name="builtin.timelock" classname="desk" file="desk.bl" line="1" time="0.064"></testcase>
  </testsuite>
</testsuites>
