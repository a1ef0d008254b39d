; A proof obligation about desk: builtin.domains consecution Client.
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
(declare-fun open.Client~@0 (<Client>) Int)
(declare-fun phase.Client~@0 (<Client>) Bool)
(declare-fun asked.Client~@0 (<Client>) Bool)
(declare-fun asked.Client~~as.Real@0 (<Client>) Real)
(declare-fun wish@0 () Bool)
(assert
(let (
(?1 (<= level@0 2))
(?2 (not (phase.Client~@0 Me~as.Client~@0)))
(?3 (not (asked.Client~@0 Me~as.Client~@0)))
(?4 (<= CT@0 (+ (asked.Client~~as.Real@0 Me~as.Client~@0) Limit&)))
(?5 (+ level@0 1)))
(and true
; Given: the type of last @0
(or ((_ is list~long$) last@0) (= last@0 list~0$) ((_ is list~1$) last@0) ((_ is list~2$) last@0))
; Given: the type of served @0
(<= 0 served@0)
; Given: the type of level @0
(and (<= 0 level@0) ?1)
; Given: assumption Limit > 0 @0
(not (<= Limit& 0.0))
; Given: assumption Bounded @0
?1
; Given: time starts at 0 @0
(<= 0.0 CT@0)
; Given: hint balanced @0 (instances)
(= (open.Client~@0 Me~as.Client~@0) (ite (phase.Client~@0 Me~as.Client~@0) 0 1))
; Given: hint stamped @0 (instances)
(= ?2 ?3)
; Given: hint due @0 (instances)
(or (phase.Client~@0 Me~as.Client~@0) (and ?3 ?4))
; Given: claim timely @0 (instances)
(not (and ?2 ?3 (not ?4)))
; One of these fails: builtin.domains
(or false (not (not (and (not (and (phase.Client~@0 Me~as.Client~@0) (not wish@0))) (not (<= 2 level@0)) (not (and (<= 0 ?5) (<= ?5 2)))))))
)))
(check-sat)
