{{- $policy := .Values.networkPolicy -}}
{{- if $policy.enabled }}
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  {{- include "streamcover.metadata" . | nindent 2 }}
spec:
  podSelector:
    matchLabels:
      {{- include "streamcover.releaseLabels" . | nindent 6 }}
    matchExpressions:
      - { key: app.kubernetes.io/component, operator: In, values: [member, job] }
  policyTypes:
    - Ingress
    {{- if $policy.egress }}
    - Egress
    {{- end }}
  ingress:
    - ports:
        # By name, so that old members stay within reach while an upgrade changes the number.
        - { port: http, protocol: TCP }
      from:
        - podSelector:
            matchLabels:
              {{- include "streamcover.releaseLabels" . | nindent 14 }}
              app.kubernetes.io/component: test
        {{- with $policy.ingressFrom }}
        {{- toYaml . | nindent 8 }}
        {{- end }}
  {{- with $policy.egress }}
  egress:
    - ports:
        - { port: 53, protocol: UDP }
        - { port: 53, protocol: TCP }
    {{- toYaml . | nindent 4 }}
  {{- end }}
{{- end }}
