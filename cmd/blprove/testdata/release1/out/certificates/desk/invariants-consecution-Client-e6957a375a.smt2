; A proof obligation about desk: invariants consecution Client.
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
(declare-fun Me~as.Client~@0 () <Client>)
(declare-fun phase.Client~@0 (<Client>) Bool)
(declare-fun wish@0 () Bool)
(declare-fun CT~next@0 () Real)
(declare-fun asked.Client~@0 (<Client>) Bool)
(declare-fun asked.Client~~as.Real@0 (<Client>) Real)
(declare-fun any!Client!1 () <Client>)
(declare-fun open.Client~@0 (<Client>) Int)
(assert
(let (
(?1 (<= level@0 2))
(?2 (not (<= Limit& 0.0)))
(?3 (and (phase.Client~@0 Me~as.Client~@0) (not wish@0)))
(?4 (not (<= 2 level@0)))
(?5 (+ level@0 1))
(?6 (= Me~as.Client~@0 any!Client!1))
(?7 (not (phase.Client~@0 Me~as.Client~@0)))
(?8 (not (asked.Client~@0 Me~as.Client~@0)))
(?9 (not (phase.Client~@0 any!Client!1)))
(?10 (not (asked.Client~@0 any!Client!1)))
(?11 (<= CT@0 (+ (asked.Client~~as.Real@0 Me~as.Client~@0) Limit&)))
(?12 (<= CT@0 (+ (asked.Client~~as.Real@0 any!Client!1) Limit&))))
(let (
(?13 (not ?3))
(?14 (<= 0 ?5))
(?15 (<= ?5 2))
(?16 (and (phase.Client~@0 Me~as.Client~@0) (not wish@0) ?6)))
(let (
(?17 (not ?16))
(?18 (<= CT~next@0 (+ (ite ?16 CT@0 (asked.Client~~as.Real@0 any!Client!1)) Limit&))))
(let (
(?19 (and ?17 (phase.Client~@0 any!Client!1)))
(?20 (not (and ?17 (asked.Client~@0 any!Client!1)))))
(let (
(?21 (not ?19)))
(let (
(?22 (not (and ?21 ?20 (not ?18)))))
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
; Given: no update leaves its domain @0
(not (and ?13 ?4 (not (and ?14 ?15))))
; Given: assumption Limit > 0 @0
?2
; Given: assumption Bounded @0
(<= (ite (and ?13 ?4 ?14 ?15) ?5 level@0) 2)
; Given: time does not go back @0
(<= CT@0 CT~next@0)
; Given: deadline Prompt @0 (instances)
(or (<= CT~next@0 CT@0) (and (not (and (not (and ?13 (phase.Client~@0 Me~as.Client~@0))) (not (and ?13 (asked.Client~@0 Me~as.Client~@0))) (not (<= CT~next@0 (+ (ite ?3 CT@0 (asked.Client~~as.Real@0 Me~as.Client~@0)) Limit&))))) ?22))
; Given: hint balanced @0 (instances)
(and (= (open.Client~@0 Me~as.Client~@0) (ite (phase.Client~@0 Me~as.Client~@0) 0 1)) (= (open.Client~@0 any!Client!1) (ite (phase.Client~@0 any!Client!1) 0 1)))
; Given: hint stamped @0 (instances)
(and (= ?7 ?8) (= ?9 ?10))
; Given: hint due @0 (instances)
(and (or (phase.Client~@0 Me~as.Client~@0) (and ?8 ?11)) (or (phase.Client~@0 any!Client!1) (and ?10 ?12)))
; Given: claim timely @0 (instances)
(and (not (and ?7 ?8 (not ?11))) (not (and ?9 ?10 (not ?12))))
; One of these fails: hint balanced; hint stamped; hint due; claim timely
(or false (not (= (ite ?19 0 1) (ite ?3 (ite ?6 (+ (open.Client~@0 Me~as.Client~@0) 1) (open.Client~@0 any!Client!1)) (open.Client~@0 any!Client!1)))) (not (= ?21 ?20)) (not (or ?19 (and ?20 ?18))) (not ?22))
))))))))
(check-sat)
