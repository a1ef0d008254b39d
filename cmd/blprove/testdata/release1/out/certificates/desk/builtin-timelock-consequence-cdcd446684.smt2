; A proof obligation about desk: builtin.timelock consequence.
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
(declare-fun any!Client!1 () <Client>)
(declare-fun open.Client~@0 (<Client>) Int)
(declare-fun phase.Client~@0 (<Client>) Bool)
(declare-fun witness7!Client!1 () <Client>)
(declare-fun witness8!Client!1 () <Client>)
(declare-fun witness9!Client!1 () <Client>)
(declare-fun asked.Client~@0 (<Client>) Bool)
(declare-fun asked.Client~~as.Real@0 (<Client>) Real)
(assert
(let (
(?1 (<= level@0 2))
(?2 (not (<= Limit& 0.0)))
(?3 (not (phase.Client~@0 any!Client!1)))
(?4 (not (asked.Client~@0 any!Client!1)))
(?5 (not (asked.Client~@0 witness7!Client!1)))
(?6 (not (phase.Client~@0 witness7!Client!1)))
(?7 (not (phase.Client~@0 witness8!Client!1)))
(?8 (not (asked.Client~@0 witness8!Client!1)))
(?9 (not (asked.Client~@0 witness9!Client!1)))
(?10 (not (phase.Client~@0 witness9!Client!1)))
(?11 (+ (asked.Client~~as.Real@0 any!Client!1) Limit&))
(?12 (+ (asked.Client~~as.Real@0 witness7!Client!1) Limit&))
(?13 (+ (asked.Client~~as.Real@0 witness8!Client!1) Limit&))
(?14 (+ (asked.Client~~as.Real@0 witness9!Client!1) Limit&))
(?15 (not (<= 2 level@0)))
(?16 (+ level@0 1))
(?17 (and (phase.Client~@0 any!Client!1) (= any!Client!1 witness9!Client!1))))
(let (
(?18 (<= CT@0 ?11))
(?19 (<= CT@0 ?12))
(?20 (<= CT@0 ?13))
(?21 (<= CT@0 ?14))
(?22 (and ?3 (= any!Client!1 witness7!Client!1)))
(?23 (+ CT@0 (ite (and ?2 (not (<= 1.0 Limit&))) Limit& 1.0)))
(?24 (<= 0 ?16))
(?25 (<= ?16 2))
(?26 (not ?17))
(?27 (+ (ite ?17 CT@0 (asked.Client~~as.Real@0 witness9!Client!1)) Limit&)))
(let (
(?28 (not (or ?22 (asked.Client~@0 witness7!Client!1))))
(?29 (not (and ?24 ?25)))
(?30 (not (and ?26 (asked.Client~@0 witness9!Client!1)))))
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
; Given: hint balanced @0 (instances)
(and (= (open.Client~@0 any!Client!1) (ite (phase.Client~@0 any!Client!1) 0 1)) (= (open.Client~@0 witness7!Client!1) (ite (phase.Client~@0 witness7!Client!1) 0 1)) (= (ite (phase.Client~@0 witness8!Client!1) 0 1) (open.Client~@0 witness8!Client!1)) (= (open.Client~@0 witness9!Client!1) (ite (phase.Client~@0 witness9!Client!1) 0 1)))
; Given: hint stamped @0 (instances)
(and (= ?3 ?4) (= ?5 ?6) (= ?7 ?8) (= ?9 ?10))
; Given: hint due @0 (instances)
(and (or (phase.Client~@0 any!Client!1) (and ?4 ?18)) (or (phase.Client~@0 witness7!Client!1) (and ?5 ?19)) (or (phase.Client~@0 witness8!Client!1) (and ?8 ?20)) (or (phase.Client~@0 witness9!Client!1) (and ?9 ?21)))
; Given: claim timely @0 (instances)
(and (not (and ?3 ?4 (not ?18))) (not (and ?6 ?5 (not ?19))) (not (and ?7 ?8 (not ?20))) (not (and ?10 ?9 (not ?21))))
; One of these fails: every deadline that is due can be lifted @0
(or false (not (or (not (and ?3 ?4 (<= ?11 CT@0))) (and (or (phase.Client~@0 witness7!Client!1) ?3) (not (and ?3 (not (<= 0 (+ 1 served@0))))) ?2 ?1 (or (not (and (not (or ?22 (phase.Client~@0 witness7!Client!1))) ?28 (not (<= ?23 ?12)))) (and ?6 ?5 ?28))) (not (and (not (and (not (and ?15 ?29)) ?2 (<= (ite (and ?15 ?24 ?25) ?16 level@0) 2) (not (and ?3 ?4 (not (<= ?23 ?11)))) (or (not (and ?7 ?8 (not (<= ?23 ?13)))) (and ?7 ?8)))) (not (and (not (and ?3 ?15 ?29)) ?2 (<= (ite (and ?3 ?15 ?24 ?25) ?16 level@0) 2) (not (and (not (and ?3 (asked.Client~@0 any!Client!1))) (not (<= ?23 (+ (ite (phase.Client~@0 any!Client!1) CT@0 (asked.Client~~as.Real@0 any!Client!1)) Limit&))))) (or (not (and (not (and ?26 (phase.Client~@0 witness9!Client!1))) ?30 (not (<= ?23 ?27)))) (and ?10 ?9 ?30 (<= ?14 ?27))))))))))
)))))
(check-sat)
