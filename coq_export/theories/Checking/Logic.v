(** Quantifier-free conditions on a state and two sets of modules, and their refutation by cases.

    The exporter searches for a refutation. Here it is only replayed, and each branch looks at
    one premise: the cost follows the size of the proof, not that of the program. *)
From Coq Require Import QArith Qreals.
From HydLa Require Export Cells.
Open Scope R_scope.

Inductive flag := Defined (e : term) | Adopts (m : nat) | AdoptsAfter (m : nat).

Inductive condition :=
  | Known (b : bool)
  | Flag (f : flag)
  | Sign (e : term) (S : signs)
  | Not (a : condition)
  | And (a b : condition)
  | Or (a b : condition).

Definition If (a b : condition) : condition := Or (Not a) b.
Definition Iff (a b : condition) : condition := And (If a b) (If b a).
Definition every {A} (l : list A) (f : A -> condition) := fold_right (fun a => And (f a)) (Known true) l.
Definition some {A} (l : list A) (f : A -> condition) := fold_right (fun a => Or (f a)) (Known false) l.

Record world := { instant : state; adopts : module_set; adopts_after : module_set }.

Definition flag_holds (w : world) (f : flag) : Prop :=
  match f with
  | Defined e => eval (instant w) e <> None
  | Adopts m => adopts w m
  | AdoptsAfter m => adopts_after w m
  end.

Fixpoint valid (w : world) (a : condition) : Prop :=
  match a with
  | Known b => b = true
  | Flag f => flag_holds w f
  | Sign e T => has T (amount (instant w) e)
  | Not a => ~ valid w a
  | And a b => valid w a /\ valid w b
  | Or a b => valid w a \/ valid w b
  end.

Lemma valid_if w a b : valid w (If a b) <-> (valid w a -> valid w b).
Proof. simpl. tauto. Qed.

Lemma valid_iff w a b : valid w (Iff a b) <-> (valid w a <-> valid w b).
Proof. simpl. tauto. Qed.

Lemma valid_every {A} w (l : list A) f : valid w (every l f) <-> forall a, In a l -> valid w (f a).
Proof. induction l; simpl; [tauto |]. rewrite IHl. intuition (subst; auto). Qed.

Lemma valid_some {A} w (l : list A) f : valid w (some l f) <-> exists a, In a l /\ valid w (f a).
Proof.
  rewrite <- Exists_exists. induction l; simpl; [rewrite Exists_nil; now split | now rewrite Exists_cons, IHl].
Qed.

(** * What a branch has assumed *)

Record branch := {
  flags : list (flag * bool);
  solved : list (term * poly);  (** newest first *)
  assumed : list (poly * signs);
  region : cell
}.

Definition start (c : cell) : branch := Build_branch [] [] [] c.

Definition same_flag (f g : flag) : bool :=
  match f, g with
  | Defined a, Defined b => same_term a b
  | Adopts m, Adopts n | AdoptsAfter m, AdoptsAfter n => (m =? n)%nat
  | _, _ => false
  end.

Definition simplified (b : branch) (e : term) : poly :=
  fold_right (fun xq => substitute (fst xq) (snd xq)) (expand e) (solved b).

Definition described_by (c : cell) (m : monomial) : bool :=
  forallb (fun a => existsb (fun f => same_term a (subject f)) c) m.

Definition signs_if_described (c : cell) (p : poly) : signs :=
  if forallb (fun t => described_by c (fst t)) p then signs_on c p else any_sign.

Definition possible (b : branch) (e : term) : signs :=
  let p := simplified b e in
  let inner := signs_if_described (region b) in
  fold_right (fun kK => signs_from inner p (fst kK) (snd kK)) (inner p) (assumed b).

Definition settles_sign (S T : signs) : option bool :=
  if subset S T then Some true else if subset S (complement T) then Some false else None.

Fixpoint truth (b : branch) (a : condition) : option bool :=
  match a with
  | Known v => Some v
  | Flag f => option_map snd (find (fun g => same_flag f (fst g)) (flags b))
  | Sign e T =>
      match settles_sign (signs_if_described (region b) (simplified b e)) T, assumed b with
      | None, _ :: _ => settles_sign (possible b e) T
      | answer, _ => answer
      end
  | Not a => option_map negb (truth b a)
  | And a c =>
      match truth b a with
      | Some false => Some false
      | Some true => truth b c
      | None => match truth b c with Some false => Some false | _ => None end
      end
  | Or a c =>
      match truth b a with
      | Some true => Some true
      | Some false => truth b c
      | None => match truth b c with Some true => Some true | _ => None end
      end
  end.

Definition certain (c : cell) (a : condition) : bool :=
  match truth (start c) a with Some true => true | _ => false end.

Definition with_flag (b : branch) f v := Build_branch ((f, v) :: flags b) (solved b) (assumed b) (region b).

Definition with_sign (b : branch) e S :=
  Build_branch (flags b) (solved b) ((simplified b e, S) :: assumed b) (region b).

Definition with_solution (b : branch) x e :=
  let q := simplified b e in
  Build_branch (flags b) ((x, q) :: solved b)
    (map (fun kK => (substitute x q (fst kK), snd kK)) (assumed b)) (region b).

Definition with_cut (b : branch) (x : term) (part : edge -> edge -> atom_fact) :=
  Build_branch (flags b) (solved b) (assumed b)
    (map (fun f => match f with
                   | Between y low high => if same_term x y then part low high else f
                   | _ => f
                   end) (region b)).

Inductive refutation (premise : Type) :=
  | By (p : premise)  (** this premise is false *)
  | Absurd (e : term)  (** this term has no sign left *)
  | Decide (f : flag) (yes no : refutation premise)
  | Split (e : term) (S : signs) (yes no : refutation premise)
  | Solve (x e : term) (equal unequal : refutation premise)
  | Cut (x e : term) (less equal greater : refutation premise).  (** divides the interval of [x] *)
Arguments By {_}. Arguments Absurd {_}. Arguments Decide {_}.
Arguments Split {_}. Arguments Solve {_}. Arguments Cut {_}.

Fixpoint refutes {premise} (says : premise -> condition) (b : branch) (r : refutation premise) : bool :=
  match r with
  | By p => match truth b (says p) with Some false => true | _ => false end
  | Absurd e => impossible (possible b e)
  | Decide f yes no => refutes says (with_flag b f true) yes &&& refutes says (with_flag b f false) no
  | Split e T yes no => refutes says (with_sign b e T) yes &&& refutes says (with_sign b e (complement T)) no
  | Solve x e yes no =>
      refutes says (with_solution b x e) yes &&& refutes says (with_sign b (Sub x e) not_null) no
  | Cut x e less equal greater =>
      let q := expand e in
      refutes says (with_cut b x (fun low _ => Between x low (Open q))) less &&&
      refutes says (with_cut b x (fun _ _ => Equals x q)) equal &&&
      refutes says (with_cut b x (fun _ high => Between x (Open q) high)) greater
  end.

Section Soundness.
Variable w : world.
Let s := instant w.

Record on_branch (b : branch) : Prop := {
  on_flags : List.Forall (fun g => flag_holds w (fst g) <-> snd g = true) (flags b);
  on_solved : List.Forall (fun xq => amount s (fst xq) = total s (snd xq)) (solved b);
  on_assumed : List.Forall (fun kK => has (snd kK) (total s (fst kK))) (assumed b);
  on_region : in_cell s (region b)
}.

Lemma on_start c : in_cell s c -> on_branch (start c).
Proof. split; simpl; auto. Qed.

Lemma total_simplified b e : on_branch b -> total s (simplified b e) = amount s e.
Proof.
  intros [_ H _ _]. unfold simplified. induction H; simpl; [apply total_expand | now rewrite total_substitute].
Qed.

Lemma described_sound c : in_cell s c -> forall q, has (signs_if_described c q) (total s q).
Proof. intros C q. unfold signs_if_described. destruct forallb; auto using has_any, signs_on_sound. Qed.

Lemma possible_sound b e : on_branch b -> has (possible b e) (amount s e).
Proof.
  intros B. rewrite <- (total_simplified b e B). destruct B as [_ _ A C]. unfold possible.
  generalize (simplified b e). intros p.
  pose proof (described_sound _ C) as D.
  induction A; cbn [fold_right]; auto using signs_from_sound.
Qed.

Lemma truth_sound b a : on_branch b -> forall v, truth b a = Some v -> if v then valid w a else ~ valid w a.
Proof.
  intros B. induction a as [u | f | e T | a IH | a IHa c IHc | a IHa c IHc]; simpl; intros v.
  - intros [= <-]. now destruct u.
  - destruct find as [[g u] |] eqn:F; intros [= <-]. apply find_some in F as [I F]. simpl in F.
    apply (proj1 (Forall_forall _ _) (on_flags _ B)) in I. simpl in I.
    assert (f = g) as -> by (destruct f, g; try discriminate; f_equal;
      auto using same_term_eq, (fun m n => proj1 (Nat.eqb_eq m n))).
    destruct u; now rewrite I.
  - assert (H : forall S u, has S (amount s e) -> settles_sign S T = Some u ->
                if u then has T (amount s e) else ~ has T (amount s e)).
    { unfold settles_sign. intros S u H. destruct (subset S T) eqn:W; [| destruct (subset S (complement T)) eqn:V];
        intros [= <-]; [| apply has_complement]; eapply has_subset; eauto. }
    destruct settles_sign eqn:D.
    + intros [= <-]. revert D. apply H. rewrite <- (total_simplified b e B). apply described_sound, B.
    + destruct (assumed b); [easy |]. now apply H, possible_sound.
  - destruct (truth b a) as [[] |]; intros [= <-]; specialize (IH _ eq_refl); simpl in *; tauto.
  - destruct (truth b a) as [[] |], (truth b c) as [[] |]; intros [= <-];
      try specialize (IHa _ eq_refl); try specialize (IHc _ eq_refl); simpl in *; tauto.
  - destruct (truth b a) as [[] |], (truth b c) as [[] |]; intros [= <-];
      try specialize (IHa _ eq_refl); try specialize (IHc _ eq_refl); simpl in *; tauto.
Qed.

Lemma certain_sound c a : in_cell s c -> certain c a = true -> valid w a.
Proof.
  intros C%on_start. unfold certain. destruct truth as [[] |] eqn:H; try discriminate.
  intros _. exact (truth_sound _ _ C _ H).
Qed.

Lemma on_sign b e S : on_branch b -> has S (amount s e) -> on_branch (with_sign b e S).
Proof. intros B H. rewrite <- (total_simplified b) in H by auto. destruct B. split; simpl; auto. Qed.

Lemma on_cut b x part : on_branch b ->
  (forall low high, fact_holds s (Between x low high) -> fact_holds s (part low high)) ->
  on_branch (with_cut b x part).
Proof.
  intros [? ? ? C] H. split; auto. apply Forall_map. revert C. apply Forall_impl. intros []; auto.
  destruct same_term eqn:X; auto. apply same_term_eq in X as <-. auto.
Qed.

Theorem refutes_sound {premise} (says : premise -> condition) :
  (forall p, valid w (says p)) -> forall r b, on_branch b -> refutes says b r = true -> False.
Proof.
  intros V. induction r as [p | e | f | e T | x e | x e]; intros b B; simpl; rewrite ?lazy_and.
  - destruct truth as [[] |] eqn:H; try discriminate. now destruct (truth_sound _ _ B _ H).
  - apply has_impossible with (amount s e). now apply possible_sound.
  - intros [Y N]. destruct B, (classic (flag_holds w f)); [eapply IHr1, Y | eapply IHr2, N];
      split; simpl; auto; constructor; auto; simpl; now split.
  - intros [Y N]. destruct (classic (has T (amount s e))); [eapply IHr1, Y | eapply IHr2, N];
      apply on_sign; auto. now apply has_complement.
  - intros [Y N]. destruct (Req_dec (amount s x) (amount s e)) as [X | X]; [eapply IHr1, Y | eapply IHr2, N].
    + rewrite <- (total_simplified b e B) in X. destruct B as [? ? A ?]. split; simpl; auto.
      apply Forall_map. revert A. apply Forall_impl. intros kK. simpl. now rewrite total_substitute.
    + apply on_sign; auto. apply (has_only Unequal). simpl. lra.
  - intros [[L M] G]. destruct (Rtotal_order (amount s x) (total s (expand e))) as [X | [X | X]];
      [eapply IHr1, L | eapply IHr2, M | eapply IHr3, G]; apply on_cut; simpl; tauto.
Qed.

End Soundness.
