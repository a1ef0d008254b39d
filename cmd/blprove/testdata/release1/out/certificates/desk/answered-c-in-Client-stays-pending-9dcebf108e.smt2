; A proof obligation about desk: answered c in Client stays pending.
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
(declare-fun Me@0 () Bool)
(declare-fun this!c.0!Client () <Client>)
(declare-fun phase.Client~@0 (<Client>) Bool)
(declare-fun Server-1~c~1@0 () <Client>)
(declare-fun Me~as.Client~@0 () <Client>)
(declare-fun wish@0 () Bool)
(declare-fun CT~next@0 () Real)
(declare-fun asked.Client~@0 (<Client>) Bool)
(declare-fun asked.Client~~as.Real@0 (<Client>) Real)
(declare-fun open.Client~@0 (<Client>) Int)
(assert
(let (
(?1 (<= level@0 2))
(?2 (not (<= Limit& 0.0)))
(?3 (not (phase.Client~@0 Server-1~c~1@0)))
(?4 (and (phase.Client~@0 Me~as.Client~@0) (not wish@0)))
(?5 (not (<= 2 level@0)))
(?6 (+ level@0 1))
(?7 (= this!c.0!Client Server-1~c~1@0))
(?8 (and (phase.Client~@0 Me~as.Client~@0) (not wish@0) (= this!c.0!Client Me~as.Client~@0)))
(?9 (= Me~as.Client~@0 Server-1~c~1@0))
(?10 (not (phase.Client~@0 this!c.0!Client)))
(?11 (not (asked.Client~@0 this!c.0!Client)))
(?12 (not (asked.Client~@0 Server-1~c~1@0)))
(?13 (not (phase.Client~@0 Me~as.Client~@0)))
(?14 (not (asked.Client~@0 Me~as.Client~@0)))
(?15 (<= CT@0 (+ (asked.Client~~as.Real@0 this!c.0!Client) Limit&)))
(?16 (<= CT@0 (+ (asked.Client~~as.Real@0 Server-1~c~1@0) Limit&)))
(?17 (<= CT@0 (+ (asked.Client~~as.Real@0 Me~as.Client~@0) Limit&))))
(let (
(?18 (not ?4))
(?19 (<= 0 ?6))
(?20 (<= ?6 2))
(?21 (and ?3 ?7))
(?22 (not ?8))
(?23 (and (phase.Client~@0 Me~as.Client~@0) (not wish@0) ?9))
(?24 (and ?3 ?9)))
(let (
(?25 (not (ite Me@0 (or ?21 (phase.Client~@0 this!c.0!Client)) (and ?22 (phase.Client~@0 this!c.0!Client)))))
(?26 (not ?23)))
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
(or (not Me@0) (and (phase.Client~@0 this!c.0!Client) (phase.Client~@0 Server-1~c~1@0) (phase.Client~@0 Me~as.Client~@0)) ?3)
; Given: no update leaves its domain @0
(not (or (and Me@0 ?3 (not (<= 0 (+ 1 served@0)))) (and (not Me@0) ?18 ?5 (not (and ?19 ?20)))))
; Given: assumption Limit > 0 @0
?2
; Given: assumption Bounded @0
(<= (ite Me@0 level@0 (ite (and ?18 ?5 ?19 ?20) ?6 level@0)) 2)
; Given: time does not go back @0
(<= CT@0 CT~next@0)
; Given: deadline Prompt @0 (instances)
(or (<= CT~next@0 CT@0) (and (not (and ?25 (not (ite Me@0 (or ?21 (asked.Client~@0 this!c.0!Client)) (and ?22 (asked.Client~@0 this!c.0!Client)))) (not (<= CT~next@0 (+ (ite Me@0 (asked.Client~~as.Real@0 this!c.0!Client) (ite ?8 CT@0 (asked.Client~~as.Real@0 this!c.0!Client))) Limit&))))) (not (and (not (or Me@0 (and ?26 (phase.Client~@0 Server-1~c~1@0)))) (not (ite Me@0 (or ?3 (asked.Client~@0 Server-1~c~1@0)) (and ?26 (asked.Client~@0 Server-1~c~1@0)))) (not (<= CT~next@0 (+ (ite Me@0 (asked.Client~~as.Real@0 Server-1~c~1@0) (ite ?23 CT@0 (asked.Client~~as.Real@0 Server-1~c~1@0))) Limit&))))) (not (and (not (ite Me@0 (or ?24 (phase.Client~@0 Me~as.Client~@0)) (and ?18 (phase.Client~@0 Me~as.Client~@0)))) (not (ite Me@0 (or ?24 (asked.Client~@0 Me~as.Client~@0)) (and ?18 (asked.Client~@0 Me~as.Client~@0)))) (not (<= CT~next@0 (+ (ite Me@0 (asked.Client~~as.Real@0 Me~as.Client~@0) (ite ?4 CT@0 (asked.Client~~as.Real@0 Me~as.Client~@0))) Limit&)))))))
; Given: hint balanced @0 (instances)
(and (= (open.Client~@0 this!c.0!Client) (ite (phase.Client~@0 this!c.0!Client) 0 1)) (= (ite (phase.Client~@0 Server-1~c~1@0) 0 1) (open.Client~@0 Server-1~c~1@0)) (= (open.Client~@0 Me~as.Client~@0) (ite (phase.Client~@0 Me~as.Client~@0) 0 1)))
; Given: hint stamped @0 (instances)
(and (= ?10 ?11) (= ?12 ?3) (= ?13 ?14))
; Given: hint due @0 (instances)
(and (or (phase.Client~@0 this!c.0!Client) (and ?11 ?15)) (or (phase.Client~@0 Server-1~c~1@0) (and ?12 ?16)) (or (phase.Client~@0 Me~as.Client~@0) (and ?14 ?17)))
; Given: claim timely @0 (instances)
(and (not (and ?10 ?11 (not ?15))) (not (and ?3 ?12 (not ?16))) (not (and ?13 ?14 (not ?17))))
; Given: from some step on, the goal is never met
(not (and Me@0 ?3 ?7))
; One of these fails: the claim's while holds after its start, and is preserved
(or false (not (or (phase.Client~@0 this!c.0!Client) ?25)))
)))))
(check-sat)
