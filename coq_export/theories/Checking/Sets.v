(** Candidate sets, by computation. *)
From HydLa Require Export Terms.

Definition member (m : nat) (l : list nat) : bool := existsb (Nat.eqb m) l.

Lemma member_in m l : member m l = true <-> In m l.
Proof.
  unfold member. rewrite existsb_exists. setoid_rewrite Nat.eqb_eq. split; [now intros (? & ? & ->) | eauto].
Qed.

Section Program.
Variable P : program.

Definition is_module (m : nat) : bool := (m <? length (bodies P))%nat.

Definition is_weaker (m n : nat) : bool := existsb (fun g => member m (fst g) &&& member n (snd g)) (priorities P).

Definition is_optional (m : nat) : bool :=
  existsb (fun g => match snd g with [] => false | _ => member m (fst g) end) (priorities P).

Definition is_candidate_set (E : nat -> bool) : bool :=
  forallb (fun m => E m ||| is_optional m) (modules P) &&&
  forallb (fun g => forallb E (snd g) ||| negb (existsb E (fst g))) (priorities P).

Lemma is_module_in m : is_module m = true <-> In m (modules P).
Proof. unfold is_module, modules. rewrite in_seq, Nat.ltb_lt. lia. Qed.

Lemma is_weaker_sound m n : is_weaker m n = true -> weaker P m n.
Proof. intros ([low high] & I & [A%member_in B%member_in]%lazy_and)%existsb_exists. now exists low, high. Qed.

Lemma is_optional_iff m : is_optional m = true <-> exists n, weaker P m n.
Proof.
  unfold is_optional. rewrite existsb_exists. split.
  - intros ([low [| n high]] & I & A); [easy |]. apply member_in in A. exists n, low, (n :: high). simpl. auto.
  - intros (n & low & high & I & A%member_in & B). exists (low, high). now destruct high.
Qed.

Lemma required_in E m : candidate_set P E -> In m (modules P) -> is_optional m = false -> E m.
Proof.
  intros [H _] I O. apply H; auto. intros n W. rewrite (proj2 (is_optional_iff m)) in O; eauto; discriminate.
Qed.

Lemma is_candidate_set_sound E (F : module_set) :
  (forall m, F m <-> E m = true) -> is_candidate_set E = true -> candidate_set P F.
Proof.
  intros X [A B]%lazy_and. rewrite forallb_forall in A, B. split.
  - intros m [H | [n H]%is_optional_iff]%A%lazy_or N; [now apply X | now destruct (N n)].
  - intros m n (low & high & [H | H]%B%lazy_or & L & U) M%X; apply X; simpl in H.
    + rewrite forallb_forall in H. auto.
    + rewrite (proj2 (existsb_exists _ _)) in H; eauto; discriminate.
Qed.

End Program.
