; A proof obligation about desk: answered c in Client the timer asked(c) + Limit does not grow.
; It is valid if the answer is unsat. A name with @k is a part of state k, or an input of the step from it.
; A fact marked (instances) stands for a quantified one, at the terms that occur here.
(set-logic ALL)
(declare-sort <Client> 0)
(declare-fun this!c.0!Client () <Client>)
(declare-fun phase.Client~@0 (<Client>) Bool)
(declare-fun Me@0 () Bool)
(declare-fun Server-1~c~1@0 () <Client>)
(declare-fun Me~as.Client~@0 () <Client>)
(declare-fun wish@0 () Bool)
(declare-sort <Topic> 0)
(declare-datatypes ((<Any> 0)) (((undef$) (true$) (false$) (idle$) (waiting$) (Client$) (Server$) (Server-1$) (Client~$ (Client~$1 <Client>)) (Topic~$ (Topic~$1 <Topic>)) (Real$ (Real$1 Real)) (list~0$) (list~1$ (list~1$1 <Any>)) (list~2$ (list~2$1 <Any>) (list~2$2 <Any>)) (list~long$ (list~long$1 <Any>) (list~long$2 <Any>) (list~long$3 Int) (list~long$4 Int)))))
(declare-fun last@0 () <Any>)
(declare-fun served@0 () Int)
(declare-fun level@0 () Int)
(declare-fun Limit& () Real)
(declare-fun CT@0 () Real)
(declare-fun CT~next@0 () Real)
(declare-fun asked.Client~@0 (<Client>) Bool)
(declare-fun asked.Client~~as.Real@0 (<Client>) Real)
(declare-fun open.Client~@0 (<Client>) Int)
(assert
(let (
(?1 (not (phase.Client~@0 this!c.0!Client)))
(?2 (not (phase.Client~@0 Server-1~c~1@0)))
(?3 (= this!c.0!Client Server-1~c~1@0))
(?4 (and (phase.Client~@0 Me~as.Client~@0) (not wish@0) (= this!c.0!Client Me~as.Client~@0)))
(?5 (<= level@0 2))
(?6 (not (<= Limit& 0.0)))
(?7 (and (phase.Client~@0 Me~as.Client~@0) (not wish@0)))
(?8 (not (<= 2 level@0)))
(?9 (+ level@0 1))
(?10 (= Me~as.Client~@0 Server-1~c~1@0))
(?11 (not (asked.Client~@0 Server-1~c~1@0)))
(?12 (not (asked.Client~@0 this!c.0!Client)))
(?13 (not (phase.Client~@0 Me~as.Client~@0)))
(?14 (not (asked.Client~@0 Me~as.Client~@0)))
(?15 (<= CT@0 (+ (asked.Client~~as.Real@0 Server-1~c~1@0) Limit&)))
(?16 (+ (asked.Client~~as.Real@0 this!c.0!Client) Limit&))
(?17 (<= CT@0 (+ (asked.Client~~as.Real@0 Me~as.Client~@0) Limit&))))
(let (
(?18 (and ?2 ?3))
(?19 (not ?4))
(?20 (not ?7))
(?21 (<= 0 ?9))
(?22 (<= ?9 2))
(?23 (and (phase.Client~@0 Me~as.Client~@0) (not wish@0) ?10))
(?24 (+ (ite Me@0 (asked.Client~~as.Real@0 this!c.0!Client) (ite ?4 CT@0 (asked.Client~~as.Real@0 this!c.0!Client))) Limit&))
(?25 (and ?2 ?10))
(?26 (<= CT@0 ?16)))
(let (
(?27 (not (ite Me@0 (or ?18 (phase.Client~@0 this!c.0!Client)) (and ?19 (phase.Client~@0 this!c.0!Client)))))
(?28 (not ?23))
(?29 (ite Me@0 (or ?18 (asked.Client~@0 this!c.0!Client)) (and ?19 (asked.Client~@0 this!c.0!Client)))))
(and true
; Given: from some step on, the claim is pending
(and ?1 ?27)
; Given: the type of last @0
(or ((_ is list~long$) last@0) (= last@0 list~0$) ((_ is list~1$) last@0) ((_ is list~2$) last@0))
; Given: the type of served @0
(<= 0 served@0)
; Given: the type of level @0
(and (<= 0 level@0) ?5)
; Given: assumption Limit > 0 @0
?6
; Given: assumption Bounded @0
?5
; Given: time starts at 0 @0
(<= 0.0 CT@0)
; Given: the choices of Server#1 @0 (instances)
(or (not Me@0) (and (phase.Client~@0 Server-1~c~1@0) (phase.Client~@0 this!c.0!Client) (phase.Client~@0 Me~as.Client~@0)) ?2)
; Given: no update leaves its domain @0
(not (or (and Me@0 ?2 (not (<= 0 (+ 1 served@0)))) (and (not Me@0) ?20 ?8 (not (and ?21 ?22)))))
; Given: assumption Limit > 0 @0
?6
; Given: assumption Bounded @0
(<= (ite Me@0 level@0 (ite (and ?20 ?8 ?21 ?22) ?9 level@0)) 2)
; Given: time does not go back @0
(<= CT@0 CT~next@0)
; Given: deadline Prompt @0 (instances)
(or (<= CT~next@0 CT@0) (and (not (and (not (or Me@0 (and ?28 (phase.Client~@0 Server-1~c~1@0)))) (not (ite Me@0 (or ?2 (asked.Client~@0 Server-1~c~1@0)) (and ?28 (asked.Client~@0 Server-1~c~1@0)))) (not (<= CT~next@0 (+ (ite Me@0 (asked.Client~~as.Real@0 Server-1~c~1@0) (ite ?23 CT@0 (asked.Client~~as.Real@0 Server-1~c~1@0))) Limit&))))) (not (and ?27 (not ?29) (not (<= CT~next@0 ?24)))) (not (and (not (ite Me@0 (or ?25 (phase.Client~@0 Me~as.Client~@0)) (and ?20 (phase.Client~@0 Me~as.Client~@0)))) (not (ite Me@0 (or ?25 (asked.Client~@0 Me~as.Client~@0)) (and ?20 (asked.Client~@0 Me~as.Client~@0)))) (not (<= CT~next@0 (+ (ite Me@0 (asked.Client~~as.Real@0 Me~as.Client~@0) (ite ?7 CT@0 (asked.Client~~as.Real@0 Me~as.Client~@0))) Limit&)))))))
; Given: hint balanced @0 (instances)
(and (= (ite (phase.Client~@0 Server-1~c~1@0) 0 1) (open.Client~@0 Server-1~c~1@0)) (= (open.Client~@0 this!c.0!Client) (ite (phase.Client~@0 this!c.0!Client) 0 1)) (= (open.Client~@0 Me~as.Client~@0) (ite (phase.Client~@0 Me~as.Client~@0) 0 1)))
; Given: hint stamped @0 (instances)
(and (= ?11 ?2) (= ?1 ?12) (= ?13 ?14))
; Given: hint due @0 (instances)
(and (or (phase.Client~@0 Server-1~c~1@0) (and ?11 ?15)) (or (phase.Client~@0 this!c.0!Client) (and ?12 ?26)) (or (phase.Client~@0 Me~as.Client~@0) (and ?14 ?17)))
; Given: claim timely @0 (instances)
(and (not (and ?2 ?11 (not ?15))) (not (and ?1 ?12 (not ?26))) (not (and ?13 ?14 (not ?17))))
; Given: from some step on, the goal is never met
(not (and Me@0 ?2 ?3))
; One of these fails: the timer asked(c) + Limit does not grow
(or false (not (or ?29 (and ?12 (<= ?24 ?16)))))
)))))
(check-sat)
