(** Polynomials with rational coefficients. Their variables, the atoms, are terms. *)
From Coq Require Import QArith Qreals.
From HydLa Require Export Terms.
Open Scope R_scope.

Definition monomial := list term.

(** Sorted, with no zero coefficient. Soundness does not rest on that. *)
Definition poly := list (monomial * Q).

Fixpoint monomial_order (m n : monomial) : comparison :=
  match m, n with
  | [], [] => Eq
  | [], _ => Lt
  | _, [] => Gt
  | a :: m, b :: n => term_order a b andthen monomial_order m n
  end.

Fixpoint insert_atom (a : term) (m : monomial) : monomial :=
  match m with
  | [] => [a]
  | b :: n => match term_order a b with Gt => b :: insert_atom a n | _ => a :: m end
  end.

Definition prepend (m : monomial) (q : Q) (p : poly) : poly :=
  match Qnum q with Z0 => p | _ => (m, Qred q) :: p end.

Fixpoint padd (p : poly) : poly -> poly :=
  match p with
  | [] => fun q => q
  | (m, a) :: p' => fix onto (q : poly) : poly :=
      match q with
      | [] => p
      | (n, b) :: q' =>
          match monomial_order m n with
          | Lt => (m, a) :: padd p' q
          | Eq => prepend m (a + b)%Q (padd p' q')
          | Gt => (n, b) :: onto q'
          end
      end
  end.

Definition psum {A} (f : A -> poly) (l : list A) : poly := fold_right (fun a => padd (f a)) [] l.
Definition pconst (q : Q) : poly := prepend [] q [].
Definition patom (a : term) : poly := [([a], 1%Q)].
Definition pone : poly := [([], 1%Q)].
Definition pneg (p : poly) : poly := map (fun t => (fst t, (- snd t)%Q)) p.
Definition psub (p q : poly) : poly := padd p (pneg q).

Definition pmul (p q : poly) : poly :=
  psum (fun s => psum (fun t => prepend (fold_right insert_atom (fst t) (fst s)) (snd s * snd t)%Q []) q) p.

Definition ppow (p : poly) (n : nat) : poly := Nat.iter n (pmul p) pone.

Definition rational (p : poly) : option Q :=
  match p with [] => Some 0%Q | [([], q)] => Some q | _ => None end.

Fixpoint expand (e : term) : poly :=
  match e with
  | Num n => pconst (inject_Z n)
  | Add a b => padd (expand a) (expand b)
  | Mul a b => pmul (expand a) (expand b)
  | Apply Neg a => pneg (expand a)
  | Apply (Pow n) a => ppow (expand a) n
  | Apply Inv a => match rational (expand a) with Some q => pconst (/ q)%Q | None => patom e end
  | _ => patom e
  end.

(** * Polynomials in one atom, as lists of coefficients from the lowest *)

Fixpoint ladd (l k : list poly) : list poly :=
  match l, k with
  | [], _ => k
  | _, [] => l
  | a :: l, b :: k => padd a b :: ladd l k
  end.

Fixpoint monomial_in (x : term) (m : monomial) : nat * monomial :=
  match m with
  | [] => (O, [])
  | a :: m => let (n, rest) := monomial_in x m in if same_term a x then (S n, rest) else (n, a :: rest)
  end.

Definition coefficients (x : term) (p : poly) : list poly :=
  fold_right (fun t => let (n, m) := monomial_in x (fst t) in ladd (repeat [] n ++ [[(m, snd t)]])) [] p.

Definition compose (l : list poly) (q : poly) : poly := fold_right (fun c r => padd c (pmul q r)) [] l.

Definition has_atom (x : term) (p : poly) : bool := existsb (fun t => existsb (same_term x) (fst t)) p.

Definition substitute (x : term) (q p : poly) : poly :=
  if has_atom x p then compose (coefficients x p) q else p.

Section Meaning.
Variable s : state.

Definition product (m : monomial) : R := fold_right (fun a r => amount s a * r) 1 m.
Definition total (p : poly) : R := fold_right (fun t r => Q2R (snd t) * product (fst t) + r) 0 p.
Definition horner (l : list poly) (w : R) : R := fold_right (fun c r => total c + w * r) 0 l.

Lemma monomial_order_eq m : forall n, monomial_order m n = Eq -> m = n.
Proof.
  induction m; intros [] H; try discriminate; auto.
  apply andthen_eq in H as [A B]. f_equal; auto using term_order_eq.
Qed.

Lemma total_prepend m q p : total (prepend m q p) = Q2R q * product m + total p.
Proof.
  unfold prepend. destruct (Qnum q) eqn:H.
  2, 3: cbn -[Qred]; now rewrite (Qeq_eqR _ _ (Qred_correct q)).
  unfold Q2R. rewrite H. lra.
Qed.

Lemma total_add p : forall q, total (padd p q) = total p + total q.
Proof.
  induction p as [| [m a] p IH]; intros q; [simpl; lra |].
  induction q as [| [n b] q IHq]; [simpl; lra |]. cbn [padd] in *. destruct monomial_order eqn:H.
  - apply monomial_order_eq in H as <-. rewrite total_prepend, IH, Q2R_plus. simpl. ring.
  - simpl. rewrite IH. simpl. ring.
  - simpl in *. rewrite IHq. ring.
Qed.

Lemma total_const q : total (pconst q) = Q2R q.
Proof. unfold pconst. rewrite total_prepend. simpl. ring. Qed.

Lemma total_atom a : total (patom a) = amount s a.
Proof. simpl. unfold Q2R. simpl. field. Qed.

Lemma total_one : total pone = 1.
Proof. simpl. unfold Q2R. simpl. field. Qed.

Lemma total_neg p : total (pneg p) = - total p.
Proof. induction p; simpl; [| rewrite IHp, Q2R_opp]; ring. Qed.

Lemma total_sub p q : total (psub p q) = total p - total q.
Proof. unfold psub. now rewrite total_add, total_neg. Qed.

Lemma product_merge m n : product (fold_right insert_atom n m) = product m * product n.
Proof.
  assert (I : forall a k, product (insert_atom a k) = amount s a * product k).
  { induction k; simpl; auto. destruct term_order; simpl; rewrite ?IHk; ring. }
  induction m; simpl; rewrite ?I, ?IHm; ring.
Qed.

Lemma total_mul p q : total (pmul p q) = total p * total q.
Proof.
  unfold pmul. induction p as [| a p IH]; simpl; [ring |]. rewrite total_add, IH, Rmult_plus_distr_r.
  f_equal. clear IH. induction q as [| b q IH]; simpl; [ring |].
  rewrite total_add, IH, total_prepend, product_merge, Q2R_mult. destruct a, b. simpl. ring.
Qed.

Lemma total_pow p n : total (ppow p n) = total p ^ n.
Proof. induction n; [apply total_one |]. simpl. now rewrite total_mul, <- IHn. Qed.

Lemma total_rational p q : rational p = Some q -> total p = Q2R q.
Proof. destruct p as [| [[] a] []]; intros [= <-]; unfold total, Q2R; simpl; lra. Qed.

Lemma total_expand e : total (expand e) = amount s e.
Proof.
  induction e as [| | | | | | | | | [] |]; try apply total_atom; cbn [expand];
    rewrite ?total_add, ?total_mul, ?total_neg, ?total_pow, ?IHe, ?IHe1, ?IHe2; auto.
  - rewrite total_const. unfold Q2R. simpl. field.
  - destruct rational eqn:H; [| apply total_atom]. simpl.
    rewrite total_const, <- IHe, (total_rational _ _ H).
    destruct (Qeq_dec q 0) as [Z | Z]; [| now apply Q2R_inv].
    rewrite (Qeq_eqR _ _ Z), (Qeq_eqR (/ q) 0) by now rewrite Z.
    now rewrite RMicromega.Q2R_0, Rinv_0.
Qed.

Lemma horner_add l w : forall k, horner (ladd l k) w = horner l w + horner k w.
Proof. induction l; intros []; simpl; rewrite ?total_add, ?IHl; ring. Qed.

Lemma horner_scale q l w : horner (map (pmul q) l) w = total q * horner l w.
Proof. induction l; simpl; rewrite ?total_mul, ?IHl; ring. Qed.

Lemma horner_top l k w : horner (l ++ [k]) w = horner l w + w ^ length l * total k.
Proof. induction l; simpl; rewrite ?IHl; ring. Qed.

Lemma horner_coefficients x p : horner (coefficients x p) (amount s x) = total p.
Proof.
  assert (M : forall m, product m = amount s x ^ fst (monomial_in x m) * product (snd (monomial_in x m))).
  { induction m as [| a m IH]; simpl; [ring |]. rewrite IH. destruct monomial_in.
    destruct same_term eqn:H; [apply same_term_eq in H as -> |]; simpl; ring. }
  induction p as [| [m q] p IH]; simpl; auto. rewrite (M m). destruct monomial_in as [n k].
  rewrite horner_add, IH. f_equal. simpl. induction n; simpl; rewrite ?IHn; ring.
Qed.

Lemma total_compose l q : total (compose l q) = horner l (total q).
Proof. induction l; simpl; auto. now rewrite total_add, total_mul, IHl. Qed.

Lemma total_substitute x q p : amount s x = total q -> total (substitute x q p) = total p.
Proof.
  intros H. unfold substitute. destruct has_atom; auto. now rewrite total_compose, <- H, horner_coefficients.
Qed.

End Meaning.

#[export] Hint Rewrite total_add total_sub total_mul total_neg total_pow total_one total_atom total_expand
  total_compose horner_add horner_scale : poly.
