; A proof obligation about desk: invariants consecution Server#1.
; It is valid if the answer is unsat. A name with @k is a part of state k, or an input of the step from it.
; A fact marked (instances) stands for a quantified one, at the terms that occur here.
(set-logic ALL)
(declare-sort <Client> 0)
(declare-sort <Topic> 0)
(declare-datatypes ((<Any> 0)) (((undef$) (true$) (false$) (idle$) (waiting$) (Client$) (Server$) (Server-1$) (Client~$ (Client~$1 <Client>)) (Topic~$ (Topic~$1 <Topic>)) (Real$ (Real$1 Real)) (list~0$) (list~1$ (list~1$1 <Any>)) (list~2$ (list~2$1 <Any>) (list~2$2 <Any>)) (list~long$ (list~long$1 <Any>) (list~long$2 <Any>) (list~long$3 Int) (list~long$4 Int)))))
(declare-fun last@0 () <Any>)
(declare-fun served@0 () Int)
(declare-fun level@0 () Int)
(declare-fun Limit& () Real)
(declare-fun CT@0 () Real)
(declare-fun Server-1~c~1@0 () <Client>)
(declare-fun phase.Client~@0 (<Client>) Bool)
(declare-fun any!Client!1 () <Client>)
(declare-fun CT~next@0 () Real)
(declare-fun asked.Client~@0 (<Client>) Bool)
(declare-fun asked.Client~~as.Real@0 (<Client>) Real)
(declare-fun open.Client~@0 (<Client>) Int)
(assert
(let (
(?1 (<= level@0 2))
(?2 (not (<= Limit& 0.0)))
(?3 (not (phase.Client~@0 Server-1~c~1@0)))
(?4 (= any!Client!1 Server-1~c~1@0))
(?5 (+ (asked.Client~~as.Real@0 any!Client!1) Limit&))
(?6 (not (asked.Client~@0 Server-1~c~1@0)))
(?7 (not (phase.Client~@0 any!Client!1)))
(?8 (not (asked.Client~@0 any!Client!1)))
(?9 (<= CT@0 (+ (asked.Client~~as.Real@0 Server-1~c~1@0) Limit&))))
(let (
(?10 (and ?3 ?4))
(?11 (<= CT~next@0 ?5))
(?12 (<= CT@0 ?5)))
(let (
(?13 (or ?10 (phase.Client~@0 any!Client!1)))
(?14 (not (or ?10 (asked.Client~@0 any!Client!1)))))
(let (
(?15 (not ?13)))
(let (
(?16 (not (and ?15 ?14 (not ?11)))))
(and true
; Given: the type of last @0
(or ((_ is list~long$) last@0) (= last@0 list~0$) ((_ is list~1$) last@0) ((_ is list~2$) last@0))
; Given: the type of served @0
(<= 0 served@0)
; Given: the type of level @0
(and (<= 0 level@0) ?1)
; Given: assumption Limit > 0 @0
?2
; Given: assumption Bounded @0
?1
; Given: time starts at 0 @0
(<= 0.0 CT@0)
; Given: the choices of Server#1 @0 (instances)
(or (and (phase.Client~@0 Server-1~c~1@0) (phase.Client~@0 any!Client!1)) ?3)
; Given: no update leaves its domain @0
(not (and ?3 (not (<= 0 (+ 1 served@0)))))
; Given: assumption Limit > 0 @0
?2
; Given: assumption Bounded @0
?1
; Given: time does not go back @0
(<= CT@0 CT~next@0)
; Given: deadline Prompt @0 (instances)
(or (<= CT~next@0 CT@0) ?16)
; Given: hint balanced @0 (instances)
(and (= (ite (phase.Client~@0 Server-1~c~1@0) 0 1) (open.Client~@0 Server-1~c~1@0)) (= (open.Client~@0 any!Client!1) (ite (phase.Client~@0 any!Client!1) 0 1)))
; Given: hint stamped @0 (instances)
(and (= ?6 ?3) (= ?7 ?8))
; Given: hint due @0 (instances)
(and (or (phase.Client~@0 Server-1~c~1@0) (and ?6 ?9)) (or (phase.Client~@0 any!Client!1) (and ?8 ?12)))
; Given: claim timely @0 (instances)
(and (not (and ?3 ?6 (not ?9))) (not (and ?7 ?8 (not ?12))))
; One of these fails: hint balanced; hint stamped; hint due; claim timely
(or false (not (= (ite (phase.Client~@0 Server-1~c~1@0) (open.Client~@0 any!Client!1) (ite ?4 (- (open.Client~@0 Server-1~c~1@0) 1) (open.Client~@0 any!Client!1))) (ite ?13 0 1))) (not (= ?14 ?15)) (not (or ?10 (phase.Client~@0 any!Client!1) (and ?14 ?11))) (not ?16))
)))))))
(check-sat)
